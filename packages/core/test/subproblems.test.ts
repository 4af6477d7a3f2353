import * as core from "@arcopt/core";
import { jsBackend } from "@arcopt/linalg-js";
import { wasmBackend } from "@arcopt/linalg-wasm";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

const { cubic, dot, norm, quadratic, trustRegion } = core;
const diag = (...values) => Float64Array.from(values.flatMap((v, i) => values.map((_, j) => (i === j ? v : 0))));
const finish = (task) => task.next().value;

function prepare(subsolver, linalg, g, H) {
  const run = { linalg, domain: {}, gradientNorm: 1, n: g.length, evaluator: { offers: {} } };
  return subsolver.start(run).prepare({ gradient: Float64Array.from(g), model: core.denseModel(H, g.length) });
}

/** `Q diag(values) Q` and `Q g`, for the reflection `Q` across `axis`. */
function rotate(values, g, axis) {
  const length = Math.hypot(...axis);
  const Q = axis.map((a, i) => axis.map((b, j) => (i === j) - (length ? (2 * a * b) / length ** 2 : 0)));
  const entry = (i, j) => values.reduce((sum, v, k) => sum + v * (Q[i][k] * Q[j][k]), 0);
  return { H: Float64Array.from(Q.flatMap((_, i) => Q.map((_, j) => entry(i, j)))), g: Q.map((row) => dot(row, g)) };
}

const grid = (limit) => fc.integer({ min: -limit, max: limit });
const problems = fc
  .integer({ min: 1, max: 12 })
  .chain((n) =>
    fc.record({
      // Few distinct values, so that singular matrices and repeated eigenvalues are common.
      values: fc.array(
        fc.oneof(
          grid(3),
          grid(3000).map((v) => v / 100),
        ),
        { minLength: n, maxLength: n },
      ),
      g: fc.array(grid(20), { minLength: n, maxLength: n }),
      axis: fc.array(grid(5), { minLength: n, maxLength: n }),
      hardness: fc.constantFrom(1, 1, 0, 1e-6, 1e-11, 1e-15),
      size: fc.constantFrom(1, 1, 1e-100, 1e100),
      weight: grid(3).map((e) => 10 ** e),
      isCubic: fc.boolean(),
    }),
  )
  .map(({ values, g, axis, hardness, size, weight, isCubic }) => {
    const least = Math.min(...values);
    const gradient = g.map((v, i) => size * (values[i] === least ? hardness * v : v));
    const regularizer = isCubic ? cubic(size * weight) : trustRegion(weight);
    const spectrum = values.map((v) => size * v);
    return { ...rotate(spectrum, gradient, axis), least: size * least, top: size * 30, regularizer };
  });

describe.each([
  ["eigen, js", core.eigenSubsolver(), jsBackend],
  ["eigen, wasm", core.eigenSubsolver(), wasmBackend],
  ["cholesky, js", core.choleskySubsolver(), jsBackend],
  ["cholesky, wasm", core.choleskySubsolver(), wasmBackend],
  ["tridiagonal, js", core.tridiagonalSubsolver(), jsBackend],
  ["tridiagonal, wasm", core.tridiagonalSubsolver(), wasmBackend],
  ["automatic", core.automaticSubsolver(), wasmBackend],
])("%s", (_name, subsolver, linalg) => {
  const solve = (g, H, regularizer) => finish(prepare(subsolver, linalg, g, H).solve(regularizer, 1e-13));

  test("the cubic hard case", () => {
    const { step, reduction, norm } = solve([0, 2], diag(-1, 3), cubic(1));
    expect([Math.abs(step[0]), step[1]]).toEqual([expect.closeTo(Math.sqrt(3) / 2, 9), expect.closeTo(-0.5, 9)]);
    expect(reduction - norm ** 3 / 3).toBeCloseTo(2 / 3, 10);
  });

  test("the trust-region hard case", () => {
    const { step, lambda, reduction } = solve([0, 4], diag(-1, 3), trustRegion(2));
    expect([Math.abs(step[0]), step[1], lambda, reduction]).toEqual(
      [Math.sqrt(3), -1, 1, 4].map((v) => expect.closeTo(v, 9)),
    );
  });

  test("a step to the boundary", () => {
    const { step, lambda } = solve([-1.8, -8.8], diag(1, 9), trustRegion(1));
    expect([...step, lambda]).toEqual([0.6, 0.8, 2].map((v) => expect.closeTo(v, 10)));
  });

  test("a root next to the pole", () => {
    const { step, lambda } = solve([-14, -22], diag(-42, -26), cubic(1));
    expect(lambda).toBeGreaterThan(42);
    expect(-14 + (norm(step) - 42) * step[0]).toBeCloseTo(0, 8);
    expect(-22 + (norm(step) - 26) * step[1]).toBeCloseTo(0, 8);
  });

  test("no matrix and no gradient give no step", () => {
    for (const regularizer of [cubic(1), trustRegion(1)]) {
      const { step, lambda, reduction } = solve([0, 0], diag(0, 0), regularizer);
      expect([norm(step), lambda, reduction]).toEqual([0, 0, 0]);
    }
  });

  test("a fixed multiplier is used as it is, or refused", () => {
    expect([...solve([2, 6], diag(-1, 3), quadratic(3)).step]).toEqual([
      expect.closeTo(-1, 12),
      expect.closeTo(-1, 12),
    ]);
    expect(solve([2, 6], diag(-1, 3), quadratic(0.5))).toBeUndefined();
  });

  test("the step is the global minimizer", () => {
    const property = fc.property(problems, ({ g, H, least, top, regularizer }) => {
      const found = solve(g, H, regularizer);
      const { step, lambda } = found;
      const product = new Float64Array(g.length);
      core.multiplyDense(H, step, product);
      const length = norm(step);
      const scale = (top + lambda) * length + norm(g);
      expect(norm(product.map((v, i) => v + lambda * step[i] + g[i]))).toBeLessThanOrEqual(1e-9 * scale);
      expect(lambda).toBeGreaterThanOrEqual(Math.max(0, -least - 1e-12 * top));
      const target = regularizer.length(lambda);
      if (lambda > 1e-12 * top) expect(Math.abs(length - target)).toBeLessThanOrEqual(1e-8 * target);
      else expect(length).toBeLessThanOrEqual(regularizer.length(1e-12 * top) * (1 + 1e-8));
      expect(Math.abs(found.reduction + dot(g, step) + dot(step, product) / 2)).toBeLessThanOrEqual(
        1e-9 * scale * length,
      );
    });
    fc.assert(property, { numRuns: 600 });
  });

  test("lowest finds the least eigenvalue", () => {
    const property = fc.property(problems, ({ g, H, least, top }) => {
      const { value, vector } = finish(prepare(subsolver, linalg, g, H).lowest());
      expect(Math.abs(value - least)).toBeLessThanOrEqual(1e-9 * top);
      expect(norm(vector)).toBeCloseTo(1, 10);
    });
    fc.assert(property, { numRuns: 200 });
  });
});

test("the default subsolver's inexact step gains most of what the exact one does", () => {
  const property = fc.property(problems, ({ g, H, top, regularizer }) => {
    const gain = (subsolver) => {
      const { reduction, norm } = finish(prepare(subsolver, wasmBackend, g, H).solve(regularizer));
      return reduction - regularizer.penalty(norm);
    };
    expect(gain(core.automaticSubsolver())).toBeGreaterThanOrEqual(0.75 * gain(core.eigenSubsolver()) - 1e-8 * top);
  });
  fc.assert(property, { numRuns: 1000 });
});

test("solveCubic and solveTrustRegion take nested arrays, and check them", () => {
  const options = { linalg: jsBackend };
  const H = [
    [-1, 0],
    [0, 3],
  ];
  expect(core.solveCubic([0, 2], H, 1, options).predictedReduction).toBeCloseTo(2 / 3, 12);
  expect(core.solveTrustRegion([0, 4], H, 2, options).lambda).toBeCloseTo(1, 12);
  expect(() => core.solveCubic([0, 2], H, 0, options)).toThrow(/sigma/);
  expect(() => core.solveCubic([0, 2, 1], H, 1, options)).toThrow(/H must/);
  expect(() => core.solveTrustRegion([0, 2], [1, 0, 0, Number.NaN], 1, options)).toThrow(/finite/);
});
