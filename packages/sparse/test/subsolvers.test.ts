import { cubic, denseModel, eigenSubsolver, lanczos, quadratic, trustRegion } from "@arcopt/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { sparseCholesky, sparseSubsolver } from "../src/index.js";
import { denseOf, distance, finish, grid, linalg, matrices, matrixOf, random, runOf, times } from "./support.js";

const prepare = (subsolver, model, gradient) => subsolver.start(runOf(model.n)).prepare({ model, gradient });
const solve = (subsolver, model, gradient, regularizer) =>
  finish(prepare(subsolver, model, gradient).solve(regularizer));

test("direct, Lanczos and dense steps agree", () => {
  const kinds = fc.constantFrom(cubic, trustRegion, quadratic);
  fc.assert(
    fc.property(matrices, kinds, fc.constantFrom(0.03, 1, 30), ({ n, triples }, kind, weight) => {
      const matrix = matrixOf(n, triples);
      const gradient = random(n, 77);
      const dense = solve(eigenSubsolver(), denseModel(denseOf(matrix), n), gradient, kind(weight));
      const direct = solve(sparseCholesky(), matrix, gradient, kind(weight));
      if (!dense) return void expect(direct).toBeUndefined();
      for (const found of [direct, solve(lanczos({ tolerance: 1e-12 }), matrix, gradient, kind(weight))]) {
        expect(distance(found.step, dense.step) / dense.norm).toBeLessThan(1e-6);
        expect(found.reduction / dense.reduction).toBeCloseTo(1, 7);
        expect(found.lambda).toBeCloseTo(dense.lambda, 6);
      }
    }),
    { numRuns: 200 },
  );
});

test("the hard case and the least eigenvalue match the eigendecomposition", () => {
  fc.assert(
    fc.property(matrices, ({ n, triples }) => {
      const matrix = matrixOf(n, triples);
      const a = denseOf(matrix);
      const { values, vectors } = linalg.eig(a, n);
      fc.pre(values[0] < -1e-3);
      const gradient = n > 1 ? vectors.slice(-n).map((v) => v / 1000) : new Float64Array(1);
      const prepared = prepare(sparseCholesky(), matrix, gradient);
      const dense = solve(eigenSubsolver(), denseModel(a, n), gradient, cubic(1));
      expect(finish(prepared.solve(cubic(1))).reduction / dense.reduction).toBeCloseTo(1, 7);
      expect(finish(prepared.lowest()).value).toBeCloseTo(values[0], 7);
    }),
  );
});

test("the hard case has its closed form, from a dense model or plain entries too", () => {
  const sparse = { rows: [1, 0], columns: [1, 0], values: [3, -1] };
  for (const model of [denseModel(Float64Array.of(-1, 0, 0, 3), 2), { n: 2, sparse }]) {
    const { step } = solve(sparseCholesky(), model, Float64Array.of(0, 2), cubic(1));
    expect(distance([Math.abs(step[0]), step[1]], [Math.sqrt(3) / 2, -0.5])).toBeLessThan(1e-8);
  }
});

test("changing free sets share one analysis, and preparing factorizes nothing", () => {
  const run = runOf(25);
  const state = sparseSubsolver().start(run);
  const matrix = grid(5);
  for (const indices of [Int32Array.of(1, 2, 7), undefined, Int32Array.of(0, 5)]) {
    const model = matrix.select({ indices });
    state.prepare({ model, gradient: random(model.n) });
  }
  expect(run.diagnostics.counters.sparseAnalyses).toBe(1);
  expect(run.diagnostics.counters.sparseFactorizations).toBeUndefined();
});

test("a pattern that fills, or a model of products, goes to the fallback", () => {
  const n = 10_000;
  const triples = Array.from(random(4 * n), (u, k) => [k % n, Math.floor(Math.abs(u) * (k % n)), 1]);
  const fallback = { name: "marker", start: () => ({ prepare: () => "fallback" }) };
  expect(prepare(sparseSubsolver({ fallback }), matrixOf(n, triples), random(n))).toBe("fallback");
  expect(prepare(sparseSubsolver({ fallback }), { n }, random(n))).toBe("fallback");
});

test("sparseCholesky fills a matrix from products, and refuses a manifold at the start", () => {
  const matrix = grid(4);
  const products = { n: 16, multiply: (v, out) => matrix.multiply(v, out) };
  const { step } = solve(sparseCholesky(), products, times(matrix, random(16)), quadratic(0));
  expect(
    distance(
      step,
      random(16).map((u) => -u),
    ),
  ).toBeLessThan(1e-12);
  expect(() => sparseCholesky().start({ domain: { curved: true } })).toThrow(/sparseCholesky.*manifold/);
});

test("a rough least eigenvalue lies a little above the true one, and is exact on an indefinite matrix", () => {
  const laplacian = grid(20);
  const least = 8 * Math.sin(Math.PI / 42) ** 2;
  const lowest = (shift) => {
    const matrix = laplacian.select({});
    for (const k of matrix.triangle.diagonals) matrix.values[k] -= shift;
    return finish(prepare(sparseCholesky(), matrix, random(400)).lowest(true)).value;
  };
  expect(lowest(0)).toBeGreaterThan(least * (1 + 1e-6));
  expect(lowest(0)).toBeLessThan(2 * least);
  expect(Math.abs(lowest(least))).toBeLessThan(1e-12);
  expect(lowest(1)).toBeCloseTo(least - 1, 9);
});

test("on a grid, a step near the last needs no new factorization, and is nearly as good as the exact one", () => {
  const [matrix, gradient] = [grid(100), random(10_000)];
  const run = runOf(matrix.n);
  for (const factor of [0.8, 1.2]) {
    const prepared = sparseSubsolver().start(run).prepare({ model: matrix, gradient });
    const first = finish(prepared.solve(trustRegion(5)));
    const radius = factor * first.norm;
    const exact = solve(sparseCholesky(), matrix, gradient, trustRegion(radius));
    const before = run.diagnostics.counters.sparseFactorizations;
    const { step, norm, reduction } = finish(prepared.solve(trustRegion(radius)));
    const image = times(matrix, step);
    expect(run.diagnostics.counters.sparseFactorizations - before).toBe(0);
    expect(norm / radius).toBeCloseTo(1, 9);
    expect(-step.reduce((sum, s, i) => sum + s * (gradient[i] + image[i] / 2), 0) / reduction).toBeCloseTo(1, 9);
    expect(reduction / exact.reduction).toBeGreaterThan(0.99);
  }
});
