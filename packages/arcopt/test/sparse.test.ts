import { lanczos } from "@arcopt/core";
import { coordinatePattern, incompleteCholesky, sparseDifferenceHessian } from "@arcopt/sparse";
import { minimize } from "arcopt";
import { expect, test } from "vitest";

// A string of n + 2 points, tied at 0 at both ends, under a load that would make it a parabola.
const n = 2000;
const load = 8 / (n + 1) ** 2;
const at = (x, i) => x[i] ?? 0;
const all = Array.from({ length: n }, (_, i) => i);
const pattern = coordinatePattern(n, [...all, ...all.slice(1)], [...all, ...all.slice(0, -1)]);
const values = new Float64Array(2 * n - 1).fill(-1).fill(2, 0, n);
const f = (x) => x.reduce((sum, value, i) => sum + value * (value - at(x, i + 1) - load), 0);
const gradient = (x) => x.map((value, i) => 2 * value - at(x, i - 1) - at(x, i + 1) - load);
const sparseHessian = () => ({ ...pattern, values });
const error = (x) => Math.max(...x.map((value, i) => Math.abs(value - (load / 2) * (i + 1) * (n - i))));

test.each([
  ["sparseHessian", { f, gradient, sparseHessian }, {}, 1],
  ["a pattern", { f, gradient }, { curvature: sparseDifferenceHessian({ pattern }) }, 1],
  [
    "a preconditioner",
    { f, gradient, sparseHessian },
    { subsolver: lanczos({ preconditioner: incompleteCholesky() }) },
    undefined,
  ],
])("%s finds the parabola", (_, objective, options, analyses) => {
  const result = minimize(objective, new Float64Array(n), options);
  expect(result.status).toBe("converged");
  expect(error(result.x)).toBeLessThan(1e-6);
  expect(result.diagnostics.counters.sparseAnalyses).toBe(analyses);
  expect(result.evaluations.gradient).toBeLessThan(100);
});

test("bounds need no second analysis", () => {
  const { x, status, diagnostics } = minimize({ f, gradient, sparseHessian }, new Float64Array(n), { upper: 0.9 });
  expect(status).toBe("converged");
  expect(Math.max(...x)).toBe(0.9);
  // From each end a parabola rises to touch the bound.
  const contact = Math.sqrt(1.8 / load);
  const expected = (i) => 0.9 - (load / 2) * Math.max(contact - Math.min(i + 1, n - i), 0) ** 2;
  expect(Math.max(...x.map((value, i) => Math.abs(value - expected(i))))).toBeLessThan(1e-6);
  expect(diagnostics.counters.sparseAnalyses).toBe(1);
});

test("a long indefinite chain reaches its least value", () => {
  // Σ cos(xᵢ² − xᵢ₊₁/2), whose least eigenvector at the start lies at one end.
  const links = all.slice(0, -1);
  const angle = (x, i) => x[i] ** 2 - x[i + 1] / 2;
  const chain = {
    f: (x) => links.reduce((sum, i) => sum + Math.cos(angle(x, i)), 0),
    gradient(x, out) {
      for (const i of links) {
        out[i] -= 2 * x[i] * Math.sin(angle(x, i));
        out[i + 1] += Math.sin(angle(x, i)) / 2;
      }
    },
  };
  const curvature = sparseDifferenceHessian({ pattern });
  const result = minimize(chain, new Float64Array(n).fill(1), {
    curvature,
    gradientTolerance: 1e-5,
    maxIterations: 50,
  });
  expect(result.status).toBe("converged");
  expect(result.f).toBeCloseTo(1 - n, 6);
});
