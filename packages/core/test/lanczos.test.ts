import { jsBackend as linalg } from "@arcopt/linalg-js";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  cubic,
  denseModel,
  done,
  dot,
  eigenSubsolver,
  fillRandom,
  lanczos,
  minimize,
  norm,
  quadratic,
  type SubsolverState,
  trustRegion,
} from "../src/index.js";

/** A subsolver prepared on a model that needs no evaluations. */
function prepare(subsolver, gradient, model) {
  let state: SubsolverState;
  const observer = (_, run) => {
    state = run.use(subsolver);
    return "stop";
  };
  minimize({ f: () => 0, gradient: () => gradient }, gradient, { linalg, observers: [observer] });
  const prepared = state.prepare({ gradient, model });
  return {
    solve: (regularizer) => prepared.solve(regularizer).next().value,
    lowest: () => prepared.lowest().next().value,
  };
}

function diagonalModel(values) {
  const model = {
    n: values.length,
    products: 0,
    multiply(v, out) {
      model.products++;
      return done(out.set(v.map((entry, i) => values[i] * entry)));
    },
  };
  return model;
}

const vector = (n, entry) => Float64Array.from({ length: n }, (_, i) => entry(i));
const distance = (a, b) => norm(a.map((value, i) => value - b[i]));
const dividing = (weights) => ({
  name: "diagonal",
  start: () => ({ prepare: () => done((r, out) => done(out.set(r.map((value, i) => value / weights[i])))) }),
});

const subproblems = fc.record({ n: fc.integer({ min: 1, max: 25 }), seed: fc.nat(999) }).map(({ n, seed }) => {
  const random = fillRandom(new Float64Array(seed + n * n + 2 * n)).subarray(seed);
  const H = vector(n * n, (k) => random[k] + random[(k % n) * n + Math.floor(k / n)]);
  return { n, H, g: random.slice(n * n, n * n + n), weights: random.slice(-n).map((value) => 10 ** value) };
});
const regularizers = fc.constantFrom(cubic(0.1), cubic(30), trustRegion(0.1), trustRegion(5), quadratic(200));

describe("lanczos steps", () => {
  it("agree with the eigendecomposition's, in any memory", () => {
    fc.assert(
      fc.property(subproblems, regularizers, fc.constantFrom(1, 4, undefined), ({ n, H, g }, regularizer, memory) => {
        const exact = prepare(eigenSubsolver(), g, denseModel(H, n)).solve(regularizer);
        const found = prepare(lanczos({ tolerance: 1e-12, memory }), g, denseModel(H, n)).solve(regularizer);
        expect(distance(found.step, exact.step)).toBeLessThan(1e-6 * exact.norm);
        expect(found.reduction / exact.reduction).toBeCloseTo(1, 6);
      }),
    );
  });

  it("are regularized in the preconditioner's norm", () => {
    fc.assert(
      fc.property(
        subproblems,
        regularizers,
        fc.constantFrom(4, undefined),
        ({ n, H, g, weights }, regularizer, memory) => {
          const root = weights.map(Math.sqrt);
          const scaledH = H.map((value, k) => value / root[k % n] / root[Math.floor(k / n)]);
          const scaledG = g.map((value, i) => value / root[i]);
          const exact = prepare(eigenSubsolver(), scaledG, denseModel(scaledH, n)).solve(regularizer);
          const subsolver = lanczos({ tolerance: 1e-12, memory, preconditioner: dividing(weights) });
          const found = prepare(subsolver, g, denseModel(H, n)).solve(regularizer);
          const step = found.step.map((value, i) => value * root[i]);
          expect(distance(step, exact.step)).toBeLessThan(1e-6 * exact.norm);
          expect(found.norm / exact.norm).toBeCloseTo(1, 6);
        },
      ),
    );
  });

  it("stay accurate after the basis has lost orthogonality", () => {
    const values = vector(40, (i) => 10 ** (i / 13));
    const g = vector(40, () => 1);
    const model = diagonalModel(values);
    const found = prepare(lanczos({ tolerance: 1e-10, memory: 3 }), g, model).solve(quadratic(0));
    expect(model.products).toBeGreaterThan(2 * 40);
    expect(found.truncated).toBe(false);
    for (const [i, value] of values.entries()) expect(found.step[i] * value).toBeCloseTo(-1, 8);
  });

  it("end at a breakdown, and reuse the basis after a rejection", () => {
    const model = diagonalModel(vector(50, (i) => 1 + (i % 2)));
    const prepared = prepare(lanczos({ tolerance: 1e-14 }), new Float64Array(50).fill(1), model);
    expect(prepared.solve(trustRegion(100)).reduction).toBeCloseTo(25 / 2 + 25 / 4, 12);
    expect(prepared.solve(trustRegion(0.5)).norm).toBeCloseTo(0.5, 10);
    expect(model.products).toBe(2);
  });

  it("obey theta and maxVectors", () => {
    const values = vector(200, (i) => 1 + i);
    const g = vector(200, () => 1);
    const { step, lambda } = prepare(lanczos({ theta: 0.01 }), g, diagonalModel(values)).solve(cubic(1));
    const residual = norm(step.map((s, i) => (values[i] + lambda) * s + 1)) / dot(step, step);
    expect(residual).toBeLessThanOrEqual(0.01);
    expect(residual).toBeGreaterThan(0.001);
    const model = diagonalModel(values);
    expect(prepare(lanczos({ maxVectors: 3 }), g, model).solve(cubic(1e-3)).truncated).toBe(true);
    expect(model.products).toBe(3);
  });

  it("follow negative curvature from a zero gradient, and rest without it", () => {
    const solve = (...values) => prepare(lanczos(), new Float64Array(2), diagonalModel(values)).solve(cubic(0.5));
    expect(Math.abs(solve(-1, 3).step[0])).toBeCloseTo(2, 8);
    expect(norm(solve(1, 3).step)).toBe(0);
    expect(norm(solve(0, 0).step)).toBe(0);
  });
});

describe("the probe", () => {
  it("finds one weak direction of negative curvature among thousands", () => {
    fc.assert(
      fc.property(fc.nat(1999), fc.constantFrom(5, undefined), (hidden, memory) => {
        const values = vector(2000, (i) => (i === hidden ? -0.01 : 1 + (i % 97)));
        const pair = prepare(lanczos({ memory }), new Float64Array(2000), diagonalModel(values)).lowest();
        expect(pair.value).toBeCloseTo(-0.01, 4);
        expect(Math.abs(pair.vector[hidden])).toBeCloseTo(1, 2);
      }),
      { numRuns: 10 },
    );
  });

  it("sees through bad scaling with a preconditioner, and answers in plain units", () => {
    const weights = vector(2000, (i) => 1 + i ** 3);
    const model = diagonalModel(weights.map((weight, i) => (i === 1 ? -weight : weight * (1 + (i % 3)))));
    const pair = prepare(lanczos({ preconditioner: dividing(weights) }), new Float64Array(2000), model).lowest();
    expect(pair.value).toBeCloseTo(-2, 2);
    expect(Math.abs(pair.vector[1])).toBeCloseTo(1, 2);
    expect(model.products).toBeLessThan(10);
  });

  it("clears a well-conditioned matrix in a few products", () => {
    const model = diagonalModel(vector(5000, (i) => 1 + i / 5000));
    expect(prepare(lanczos(), new Float64Array(5000), model).lowest().value).toBeGreaterThan(1);
    expect(model.products).toBeLessThan(10);
  });
});

describe("the objective's preconditioner", () => {
  const weights = vector(60, (i) => 10 ** (i / 10));
  const objective = {
    f: (x) => x.reduce((sum, value, i) => sum + (weights[i] * (value - 1) ** 2) / 2, 0),
    gradient: (x) => x.map((value, i) => weights[i] * (value - 1)),
    hessianProduct: (_, v) => v.map((value, i) => weights[i] * value),
  };
  const precondition = (_, v) => v.map((value, i) => value / weights[i]);

  it.each([undefined, vector(60, (i) => 1 + i)])("is Lanczos's default, whatever the scale (%#)", (scale) => {
    const options = { linalg, scale, gradientTolerance: 1e-6, observers: [], subsolver: lanczos() };
    let products = 0;
    options.observers.push((_, run) => (products = run.evaluator.counts.hessianProduct));
    const result = minimize({ ...objective, precondition }, new Float64Array(60), options);
    expect(result.converged).toBe(true);
    expect(products).toBe(result.iterations);
  });

  it("must be positive definite", () => {
    const negative = { ...objective, precondition: (_, v) => v.map((value) => -value) };
    expect(() => minimize(negative, new Float64Array(60), { linalg, subsolver: lanczos() })).toThrow(
      /positive definite/,
    );
  });
});

describe("products of a badly scaled Hessian", () => {
  // A chain of springs in the variables units[i]·x[i], whose minimizer is 1 / units.
  const units = vector(6, (i) => 1e5 ** i);
  const chain = (u) => u.map((value, i) => 3 * value - (u[i - 1] ?? 0) - (u[i + 1] ?? 0));
  const offset = (x) => x.map((value, i) => units[i] * value - 1);
  const objective = {
    f: (x) => 1 + dot(offset(x), chain(offset(x))) / 2,
    gradient: (x) => chain(offset(x)).map((value, i) => units[i] * value),
    hessianProduct: (_, v) => chain(v.map((value, i) => units[i] * value)).map((value, i) => units[i] * value),
  };
  const precondition = (_, v) => v.map((value, i) => value / units[i] ** 2);

  it.each([
    ["Lanczos", lanczos(), undefined],
    ["preconditioned Lanczos", lanczos(), precondition],
    ["Cholesky", undefined, undefined],
  ])("do not hide the variables of small curvature from %s", (_, subsolver, precondition) => {
    const x0 = units.map((unit) => 3 / unit);
    const result = minimize({ ...objective, precondition }, x0, { linalg, subsolver });
    expect(result.converged).toBe(true);
    expect(norm(offset(result.x))).toBeLessThan(1e-5);
  });
});
