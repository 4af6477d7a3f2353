// Core plus one backend, with no package that picks parts.
import {
  choleskySubsolver,
  eigenSubsolver,
  exactProducts,
  minimize,
  regularized,
  tridiagonalSubsolver,
} from "@arcopt/core";
import { jsBackend } from "@arcopt/linalg-js";
import { wasmBackend } from "@arcopt/linalg-wasm";
import { lbfgs } from "@arcopt/qn";
import { describe, expect, test, vi } from "vitest";

/** `Σ (xᵢ² − 1)²`, with minima at ±1 and a maximum at the origin. */
const f = (x) => x.reduce((sum, value) => sum + (value * value - 1) ** 2, 0);
const gradient = (x) => x.map((value) => 4 * value * (value * value - 1));
const hessianProduct = (x, v) => x.map((value, i) => (12 * value * value - 4) * v[i]);
const hessian = (x, out) => {
  for (const [i, value] of x.entries()) out[i * x.length + i] = 12 * value * value - 4;
};

function expectMinimum({ status, x }) {
  expect(status).toBe("converged");
  expect(x.reduce((worst, value) => Math.max(worst, Math.abs(Math.abs(value) - 1)), 0)).toBeLessThan(1e-6);
}

describe.each([jsBackend, wasmBackend])("on $name", (linalg) => {
  test.each([
    ["a Hessian", { f, gradient, hessian }],
    ["products", { f, gradient, hessianProduct }],
    ["a gradient", { f, gradient }],
    ["f", { f }],
  ])("it leaves a maximum for a minimum, given %s", (_, objective) => {
    expectMinimum(minimize(objective, [0, 0, 0], { linalg }));
  });

  test.each([eigenSubsolver(), tridiagonalSubsolver()])(
    "$name takes the Hessian's steps from products",
    (subsolver) => {
      const path = (objective) =>
        minimize(objective, [0.1, 2, -0.3], { linalg, subsolver, scale: 1, maxIterations: 1 }).x;
      expect(path({ f, gradient, hessianProduct })).toEqual(path({ f, gradient, hessian }));
    },
  );
});

test("a matrix is filled once per point, by one product a row", () => {
  const options = { linalg: wasmBackend, subsolver: choleskySubsolver(), maxIterations: 6, gradientTolerance: 0 };
  const { trace, evaluations } = minimize({ f, gradient, hessianProduct }, [0.01, 0.6, 9], { ...options, trace: true });
  const points = trace.slice(0, -1).filter(({ accepted }) => accepted).length;
  expect(evaluations.hessianProduct).toBe(3 * points);
});

describe("past the dense limit", () => {
  const x0 = new Float64Array(6000).fill(2);
  const linalg = wasmBackend;

  test.each([
    ["products", { gradient, hessianProduct }, {}],
    ["a gradient", { gradient }, {}],
    ["L-BFGS", { gradient }, { curvature: lbfgs() }],
  ])("%s is solved with no matrix", (_, derivatives, parts) => {
    const result = minimize({ f, ...derivatives }, x0, { linalg, ...parts });
    expectMinimum(result);
    expect(result.evaluations.gradient + result.evaluations.hessianProduct).toBeLessThan(100);
  });

  test("a subsolver that needs a matrix is refused before any call", () => {
    const spy = vi.fn(f);
    const options = { linalg, subsolver: choleskySubsolver() };
    expect(() => minimize({ f: spy, gradient, hessianProduct }, x0, options)).toThrow(/6000.*lanczos\(\)/);
    expect(spy).not.toHaveBeenCalled();
  });
});

test("withControl refuses what is not a control", () => {
  const strategy = regularized({ curvature: exactProducts() });
  expect(() => strategy.withControl({})).toThrow(/control must be an object with the method start/);
});
