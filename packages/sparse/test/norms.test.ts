import { classicalControl, lanczos, minimize } from "@arcopt/core";
import { jsBackend as linalg } from "@arcopt/linalg-js";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  absoluteValueSubsolver,
  exactSparseHessian,
  modifiedCholesky,
  modifiedCholeskySubsolver,
} from "../src/index.js";

const dot = (u, v) => u.reduce((sum, entry, i) => sum + entry * v[i], 0);
const times = (matrix, v) => matrix.map((row) => dot(row, v));
const square = (n, entry) => Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)));

/** The first step on `gᵀs + ½ sᵀBs` at σ = 2, with its record. */
function firstStep(B, g, subsolver) {
  const pairs = B.flatMap((row, i) => row.flatMap((entry, j) => (j <= i && entry !== 0 ? [[i, j]] : [])));
  const objective = {
    f: (s) => dot(g, s) + dot(times(B, s), s) / 2,
    gradient: (s) => times(B, s).map((entry, i) => entry + g[i]),
    sparseHessian: () => ({
      rows: pairs.map(([i]) => i),
      columns: pairs.map(([, j]) => j),
      values: pairs.map(([i, j]) => B[i][j]),
    }),
  };
  const options = { linalg, curvature: exactSparseHessian(), subsolver, control: classicalControl({ sigma: 2 }) };
  const { x, trace } = minimize(objective, Array(g.length).fill(0), { ...options, maxIterations: 1, trace: true });
  return { s: [...x], ...trace[1] };
}

/** The conditions of the cubic step in the norm of `M`: `(B + λM)s = −g` and `λ = σ√(sᵀMs)`. */
function expectOptimal(B, g, M, subsolver) {
  const { s, lambda, stepNorm, rho } = firstStep(B, g, subsolver);
  const [Bs, Ms] = [times(B, s), times(M, s)];
  for (let i = 0; i < g.length; i++) expect(Bs[i] + lambda * Ms[i] + g[i]).toBeCloseTo(0, 6);
  expect([stepNorm, lambda / 2]).toEqual(Array(2).fill(expect.closeTo(Math.sqrt(dot(s, Ms)), 6)));
  expect(rho).toBeGreaterThan(1);
}

const both = (options) => [
  modifiedCholeskySubsolver(options),
  lanczos({ preconditioner: modifiedCholesky(options), tolerance: 1e-12 }),
];

test("the step is optimal in the norm of a band, whose diagonal is made positive", () => {
  const n = 7;
  const entries = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: n * n, maxLength: n * n });
  fc.assert(
    fc.property(entries, fc.nat(n), (list, semiBandwidth) => {
      const B = square(n, (i, j) =>
        i === j ? (list[i] < 0 ? -20 : 20) + i / 4 : list[n * Math.max(i, j) + Math.min(i, j)],
      );
      const M = square(n, (i, j) => (i === j ? Math.abs(B[i][i]) : Math.abs(i - j) <= semiBandwidth ? B[i][j] : 0));
      const g = B.map((_, i) => 1 + i / 3);
      for (const subsolver of both({ semiBandwidth, reorder: false })) expectOptimal(B, g, M, subsolver);
    }),
    { numRuns: 30 },
  );
});

test("reordering finds the band of two shuffled chains", () => {
  const place = (i) => (7 * i + 5) % 12;
  const linked = (a, b) => Math.abs(a - b) === 1 && a + b !== 9;
  const B = square(12, (i, j) => (i === j ? 2.5 : linked(place(i), place(j)) ? -1 : 0));
  const g = B.map((_, i) => Math.cos(i));
  for (const subsolver of both({ semiBandwidth: 1 })) expectOptimal(B, g, B, subsolver);
});

test("a band that is not definite is raised until it is, and the hard case is solved", () => {
  // The gradient has no part along (1, −1), where the curvature is −3.
  const B = square(2, (i, j) => (i === j ? 0 : 3));
  const { s, hardCase, predictedReduction } = firstStep(B, [0.01, 0.01], modifiedCholeskySubsolver());
  expect(hardCase).toBe(true);
  expect(s[0] * s[1]).toBeLessThan(0);
  expect(predictedReduction).toBeGreaterThan(0);
});

test("the absolute value's norm has the eigenvalues' sizes", () => {
  // The eigenvalues are 5 and −1, along (1, 1) and (1, −1).
  const B = square(2, (i, j) => (i === j ? 2 : 3));
  const M = square(2, (i, j) => (i === j ? 3 : 2));
  expectOptimal(B, [1, 3], M, absoluteValueSubsolver());
});

test.each([...both(), ...both({ semiBandwidth: 0 }), absoluteValueSubsolver()])(
  "$name leaves a saddle, where a variable has no curvature at all",
  (subsolver) => {
    const objective = {
      f: ([x, y, z]) => (x * x - 1) ** 2 + (y - x) ** 2 + z ** 4,
      gradient: ([x, y, z]) => [4 * x * (x * x - 1) + 2 * (x - y), 2 * (y - x), 4 * z ** 3],
      hessian: ([x, , z]) => [12 * x * x - 2, -2, 0, -2, 2, 0, 0, 0, 12 * z * z],
    };
    const { converged, x } = minimize(objective, [0, 0, 0], { linalg, subsolver });
    expect([converged, Math.abs(x[0]), x[0] * x[1]]).toEqual([true, expect.closeTo(1, 7), expect.closeTo(1, 7)]);
  },
);
