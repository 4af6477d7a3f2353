import { lanczos, minimize } from "@arcopt/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { detectedHessian } from "../src/index.js";
import { arrow, distance, grid, lattice, linalg, matrixOf, quartic, random, times } from "./support.js";

/** The model that the curvature makes at `x0`, and the gradients that this took. */
function modelAt({ f, gradient }, x0) {
  const curvature = detectedHessian();
  const seen = [];
  const spy = {
    ...curvature,
    start(run) {
      const state = run.use(curvature);
      return {
        accuracy: 1e-8,
        *model(point) {
          const model = yield* state.model(point);
          seen.push({ model, gradients: run.evaluator.counts.gradient - 1 });
          return model;
        },
      };
    },
  };
  const subsolver = lanczos({ maxVectors: 1 });
  minimize({ f, gradient }, x0, { linalg, curvature: spy, subsolver, maxIterations: 1, gradientTolerance: 0 });
  return seen[0];
}

function stencil(n, distances, extra = []) {
  const values = random(n * (distances.length + 1));
  const triples = Array.from({ length: n }, (_, i) => [i, i, 10]);
  distances.forEach((d, k) => {
    for (let i = d; i < n; i++) triples.push([i, i - d, 1 + values[k * n + i] / 2]);
  });
  return matrixOf(n, [...triples, ...extra]);
}

/** How far a model is from the Hessian of `quartic` at `x`, along a random vector. */
function errorOf(model, matrix, x) {
  const v = random(matrix.n, 5);
  const expected = times(matrix, v).map((value, i) => value + 3 * x[i] ** 2 * v[i]);
  return distance(times(model, v), expected) / Math.hypot(...expected);
}

const start = (n) => random(n).map((u) => 1 + u / 2);

test.each([
  ["a band", stencil(900, [1, 2]), 8],
  ["a grid", grid(30), 11],
  ["a band with a full row", arrow(900, 400), 8],
])("finds %s in a few gradients", (_, matrix, most) => {
  const x0 = start(matrix.n);
  const { model, gradients } = modelAt(quartic(matrix, random(matrix.n)), x0);
  expect(model.sparse).toBeDefined();
  expect(errorOf(model, matrix, x0)).toBeLessThan(1e-5);
  expect(gradients).toBeLessThanOrEqual(most);
});

test.each([
  ["a grid", grid(30)],
  ["a box", lattice([8, 9, 10])],
  ["a grid whose lines run into each other", stencil(900, [1, 30])],
])("the pattern of %s has just its entries", (_, matrix) => {
  const x0 = start(matrix.n);
  const { model } = modelAt(quartic(matrix, random(matrix.n)), x0);
  expect(model.sparse.values.length).toBe(matrix.values.length);
  expect(errorOf(model, matrix, x0)).toBeLessThan(1e-5);
});

test("a stray entry is either found, or the pattern is given up", () => {
  const n = 300;
  const distances = fc.uniqueArray(fc.integer({ min: 1, max: 40 }), { maxLength: 3 });
  const strays = fc.array(fc.tuple(fc.nat(n - 1), fc.nat(n - 1)), { maxLength: 3 });
  let found = 0;
  fc.assert(
    fc.property(distances, strays, (near, far) => {
      const extra = far.map(([i, j]) => [Math.max(i, j), Math.min(i, j), 1]);
      const matrix = stencil(n, near, extra);
      const { model } = modelAt(quartic(matrix, random(n)), start(n));
      if (!model.sparse) return;
      found++;
      expect(errorOf(model, matrix, start(n))).toBeLessThan(1e-5);
    }),
    { numRuns: 60 },
  );
  expect(found).toBeGreaterThan(50);
});

test("a dense Hessian costs two gradients, and leaves products", () => {
  const sum = (x) => x.reduce((total, value) => total + value, 0);
  const objective = { f: (x) => sum(x) ** 2 / 2, gradient: (x) => x.slice().fill(sum(x)) };
  const { model, gradients } = modelAt(objective, start(200));
  expect(model.sparse).toBeUndefined();
  expect(gradients).toBe(2);
});

test("a quadratic keeps its first matrix, for one gradient at each further point", () => {
  const matrix = grid(20);
  const objective = {
    f: (x) => times(matrix, x).reduce((sum, ax, i) => sum + x[i] * (ax / 2 - 1), 0),
    gradient: (x) => times(matrix, x).map((ax) => ax - 1),
  };
  const options = { linalg, curvature: detectedHessian(), gradientTolerance: 1e-6 };
  const { converged, iterations, evaluations, diagnostics } = minimize(objective, start(400), options);
  expect(converged).toBe(true);
  expect(iterations).toBeGreaterThan(1);
  expect(evaluations.gradient).toBeLessThan(2 * iterations + 2 * diagnostics.counters.sparseDifferenceGroups + 4);
});

test("the lazy model finds a saddle that is too weak for a few hundred products", () => {
  // The least eigenvalue is about −2e-6 beside a largest of 4, among many that are nearly as small.
  const n = 3000;
  const shift = 4 * Math.sin(Math.PI / (2 * n + 2)) ** 2 + 2e-6;
  const triples = Array.from({ length: n }, (_, i) => [i, i, 2 - shift]);
  for (let i = 1; i < n; i++) triples.push([i, i - 1, -1]);
  const { f, gradient } = quartic(matrixOf(n, triples), new Float64Array(n));
  const curvature = detectedHessian({ lazy: true });
  const result = minimize({ f, gradient }, new Float64Array(n), { linalg, curvature, maxIterations: 1 });
  expect(result.f).toBeLessThan(0);
  expect(result.evaluations.gradient).toBeLessThan(100);
});
