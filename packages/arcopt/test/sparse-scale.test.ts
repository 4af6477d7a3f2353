import { adaptiveControl } from "@arcopt/core";
import { jsBackend } from "@arcopt/linalg-js";
import { wasmBackend } from "@arcopt/linalg-wasm";
import { sparseCholesky } from "@arcopt/sparse";
import fc from "fast-check";
import { expect, test } from "vitest";
import { minimize } from "../src/index.js";

/** The edges of a pseudo-random graph, in which no variable reaches further back than `reach`. */
function edgesOf(n, perRow, reach) {
  const edges = [];
  for (let i = 1; i < n; i++) {
    for (let k = 1; k <= perRow; k++) {
      const share = Math.abs(Math.sin(i * k * 12.9898 + k) * 43758.5453) % 1;
      edges.push([i, i - 1 - Math.floor(share * Math.min(i, reach))]);
    }
  }
  return edges;
}

/** Springs along the edges, and a weak one from each mass to 1, in the given units. The minimum is at `unit(i)`. */
function springs(n, edges, unit = () => 1) {
  const units = Float64Array.from({ length: n }, (_, i) => unit(i));
  const entries = [...units].map((size, i) => [i, i, 0.01 / size ** 2]);
  for (const [i, j] of edges)
    entries.push([i, i, units[i] ** -2], [j, j, units[j] ** -2], [i, j, -1 / units[i] / units[j]]);
  const [rows, columns, values] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
  function gradient(x) {
    const out = new Float64Array(n);
    for (const [i, j, value] of entries) {
      out[i] += value * (x[j] - units[j]);
      if (i !== j) out[j] += value * (x[i] - units[i]);
    }
    return out;
  }
  const f = (x) => gradient(x).reduce((sum, slope, i) => sum + (slope * (x[i] - units[i])) / 2, 0);
  return { f, gradient, sparseHessian: () => ({ rows, columns, values }) };
}

const errorOf = (x) => x.reduce((largest, value) => Math.max(largest, Math.abs(value - 1)), 0);
const start = (n) => Float64Array.from({ length: n }, (_, i) => 1 + Math.sin(i) / 2);

test("both backends solve a quadratic in one step, whatever the shape of its factor", () => {
  const shapes = [fc.integer({ min: 150, max: 400 }), fc.nat(4), fc.constantFrom(1, 3, 9, 60, 1000)];
  fc.assert(
    fc.property(...shapes, (n, perRow, reach) => {
      for (const linalg of [wasmBackend, jsBackend]) {
        const options = { linalg, subsolver: sparseCholesky(), maxIterations: 1, gradientTolerance: 1e-9 };
        expect(errorOf(minimize(springs(n, edgesOf(n, perRow, reach)), start(n), options).x)).toBeLessThan(1e-10);
      }
    }),
    { numRuns: 40 },
  );
});

test("where the factor would fill, the steps take no factorization", () => {
  const n = 6000;
  const result = minimize(springs(n, edgesOf(n, 5, n)), start(n), { gradientTolerance: 1e-8 });
  expect(result.converged).toBe(true);
  expect(errorOf(result.x)).toBeLessThan(1e-6);
  expect(result.diagnostics.counters.sparseFactorizations).toBeUndefined();
});

test("where it fills less, Lanczos takes the steps and a factorization checks the curvature", () => {
  const n = 1500;
  const result = minimize(springs(n, edgesOf(n, 4, n)), start(n), { gradientTolerance: 1e-8 });
  expect(result.converged).toBe(true);
  expect(errorOf(result.x)).toBeLessThan(1e-6);
  expect(result.diagnostics.counters.sparseFactorizations).toBeLessThan(result.iterations);
});

test("a sparse problem in widely different units is solved in those of its diagonal", () => {
  const n = 400;
  const units = start(n).map((_, i) => 10 ** (-6 * (i / n)));
  const iterations = [true, false].map((rescale) => {
    const indices = [...units.keys()];
    const result = minimize(
      {
        f: (x) => x.reduce((sum, value, i) => sum - Math.cos(value / units[i]), 0),
        gradient: (x) => x.map((value, i) => Math.sin(value / units[i]) / units[i]),
        sparseHessian: (x) => ({
          rows: indices,
          columns: indices,
          values: x.map((value, i) => Math.cos(value / units[i]) / units[i] ** 2),
        }),
      },
      units.map((size, i) => size * (2 + Math.sin(i))),
      { control: adaptiveControl({ rescale }), maxIterations: 100 },
    );
    if (rescale) expect(result.f).toBeCloseTo(-n, 8);
    return result.iterations;
  });
  expect(iterations[0]).toBeLessThan(iterations[1] / 3);
});

test("a membrane lifts off an obstacle by several layers for each factorization", () => {
  const side = 90;
  const n = side * side;
  const edges = [];
  for (let i = 0; i < n; i++) {
    if (i % side > 0) edges.push([i, i - 1]);
    if (i >= side) edges.push([i, i - side]);
  }
  const objective = springs(n, edges);
  // The obstacle is a dome. Its flanks are above the springs' rest, and yet the membrane leaves most of them.
  const radius = (i) => Math.hypot((i % side) / side - 0.5, Math.floor(i / side) / side - 0.5);
  const lower = Float64Array.from({ length: n }, (_, i) => 1 + 1 / (1 + 100 * radius(i) ** 2));
  const result = minimize(objective, lower, { lower, gradientTolerance: 1e-9 });
  const slopes = objective.gradient(result.x);
  expect(result.converged).toBe(true);
  expect(result.x.every((value, i) => Math.abs(Math.min(value - lower[i], slopes[i])) <= 1e-9)).toBe(true);
  expect(result.iterations).toBeLessThanOrEqual(2);
  expect(result.diagnostics.counters.sparseFactorizations).toBeLessThanOrEqual(4);
});
