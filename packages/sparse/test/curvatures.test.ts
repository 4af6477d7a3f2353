import { maximize, minimize, wholeSpace } from "@arcopt/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  exactSparseHessian,
  linearModel,
  scaledIdentity,
  sparseDifferenceHessian,
  sparseSubsolver,
} from "../src/index.js";
import { arrow, distance, finish, grid, linalg, matrices, matrixOf, quartic, random, runOf } from "./support.js";

const subsolver = sparseSubsolver();

/** The estimate at `x0`, and the gradients that it took. */
function estimate(objective, pattern, x0, domain = wholeSpace) {
  const found: { values?: Float64Array; calls?: number } = {};
  const inner = sparseDifferenceHessian({ pattern });
  const start = (run) => ({
    *model(point) {
      const model = yield* inner.start(run).model(point);
      found.values ??= model.sparse.values;
      found.calls ??= run.evaluator.counts.gradient - 1;
      return model;
    },
  });
  minimize(objective, x0, { linalg, domain, curvature: { name: "spy", start }, maxIterations: 1 });
  return found;
}

test("every curvature finds the known minimum", () => {
  const matrix = grid(6);
  const solution = random(36);
  const curvatures = [exactSparseHessian(), sparseDifferenceHessian({ pattern: matrix }), linearModel()];
  for (const curvature of [...curvatures, scaledIdentity(), scaledIdentity({ factor: 1 })]) {
    const options = { linalg, curvature, subsolver, gradientTolerance: 1e-6 };
    const result = minimize(quartic(matrix, solution), new Float64Array(36), options);
    expect(result.status, curvature.name).toBe("converged");
    expect(distance(result.x, solution)).toBeLessThan(1e-5);
  }
});

test("maximize leaves a saddle", () => {
  const objective = {
    f: ([x, y]) => -x * x - (y * y - 1) ** 2,
    gradient: ([x, y]) => [-2 * x, -4 * y * (y * y - 1)],
    sparseHessian: ([, y]) => ({ rows: [0, 1], columns: [0, 1], values: [-2, 4 - 12 * y * y] }),
  };
  const { x, converged } = maximize(objective, [0, 0], { linalg, curvature: exactSparseHessian(), subsolver });
  expect(converged).toBe(true);
  expect(distance(x.map(Math.abs), [0, 1])).toBeLessThan(1e-7);
});

test("the scaled identity takes the curvature along an accepted step, but none below zero", () => {
  const state = scaledIdentity().start(runOf(2));
  const from = { x: [0, 0], gradient: [1, 1] };
  const after = (gradient, accepted) => {
    finish(state.learn(from, { x: [1, 2], gradient }, { accepted }));
    return [...finish(state.model(from)).diagonal()];
  };
  expect(after([4, 7], true)).toEqual([3, 3]);
  expect(after([9, 9], false)).toEqual([3, 3]);
  expect(after([0, 0], true)).toEqual([0, 0]);
});

test("the estimate matches the Hessian on any pattern", () => {
  fc.assert(
    fc.property(matrices, ({ n, triples }) => {
      const matrix = matrixOf(n, triples);
      const objective = quartic(matrix, random(n));
      const x0 = random(n, 99).map((u) => 2 + u);
      expect(distance(estimate(objective, matrix, x0).values, objective.sparseHessian(x0).values)).toBeLessThan(1e-4);
    }),
    { numRuns: 50 },
  );
});

test.each([
  ["a grid", grid(30), 7],
  ["a full first column", arrow(900, 0), 5],
  ["a full last row", arrow(900, 899), 5],
])("%s takes few gradients", (_, matrix, most) => {
  expect(estimate(quartic(matrix, random(900)), matrix, new Float64Array(900)).calls).toBeLessThanOrEqual(most);
});

test("the estimate stays inside the box", () => {
  const matrix = grid(2);
  const objective = quartic(matrix, random(4));
  const box = { lower: Float64Array.of(0, 1, 1, 1), upper: Float64Array.of(1, 2, 1 + 1e-8, 2) };
  const domain = { name: "box", start: (run) => ({ ...wholeSpace.start(run), box }) };
  const x0 = new Float64Array(4).fill(1);
  const points = [];
  const gradient = (x) => points.push(x.slice()) && objective.gradient(x);
  const { values, calls } = estimate({ f: objective.f, gradient }, matrix, x0, domain);
  expect(distance(values, objective.sparseHessian(x0).values)).toBeLessThan(1e-5);
  for (const x of points.slice(0, calls + 1))
    expect(x.every((v, i) => v >= box.lower[i] && v <= box.upper[i])).toBe(true);
});

test("what is missing or out of range is named", () => {
  const run = (curvature) => () => minimize(([x]) => x * x, [1], { linalg, curvature });
  expect(run(exactSparseHessian())).toThrow(/needs an objective with sparseHessian/);
  expect(run(sparseDifferenceHessian({ pattern: { rows: [0, 1], columns: [0, 0] } }))).toThrow(/entry 1 is at row 1/);
  expect(() => sparseDifferenceHessian({})).toThrow(/needs a pattern/);
  expect(() => scaledIdentity({ factr: 1 })).toThrow(/Did you mean "factor"/);
});
