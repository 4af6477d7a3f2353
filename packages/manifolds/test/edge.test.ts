import { jsBackend as linalg } from "@arcopt/linalg-js";
import { describe, expect, test } from "vitest";
import { euclidean, minimizeOn, positiveDefinite, product } from "../src/index.js";
import { distance } from "./problems.js";

const cone = positiveDefinite(2);

/** Half the squared distance from `target`. */
function nearest(target) {
  const gradient = (x) => x.map((entry, k) => entry - target[k]);
  return { f: (x) => Math.hypot(...gradient(x)) ** 2 / 2, gradient, hessianProduct: (_, v) => v.slice() };
}

describe.each([[[1, 0, 0, 1]], [[2, 1, 1, 3]], [[2e8, 1e8, 1e8, 3e8]]])("the matrix %j is found", (target) => {
  const { f, gradient, hessianProduct } = nearest(target);
  test.each([[[2, 0, 0, 1e-20]], [[2, 0, 0, 1e-200]], [[1e-20, 0, 0, 1e-20]], [[2, 0, 0, 1e-9]]])("from %j", (x0) => {
    for (const objective of [{ f, gradient, hessianProduct }, { f, gradient }, f]) {
      const { converged, x, iterations } = minimizeOn(cone, objective, x0, { linalg });
      expect(converged).toBe(true);
      expect(distance(x, target) / target[0]).toBeLessThan(1e-5);
      expect(iterations).toBeLessThan(100);
    }
  });
});

test("a nearly singular factor of a product is raised too", () => {
  const target = [5, 1, 0, 0, 1];
  const { x } = minimizeOn(product(euclidean(1), cone), nearest(target), [0, 2, 0, 0, 1e-20], { linalg });
  expect(distance(x, target)).toBeLessThan(1e-8);
});

test("a minimum with a tiny eigenvalue is kept", () => {
  // tr(S⁻¹X) − ln det X is least at S, here diag(2, 1e-20).
  const determinant = (x) => x[0] * x[3] - x[1] * x[2];
  const f = (x) => x[0] / 2 + x[3] / 1e-20 - Math.log(determinant(x));
  const gradient = (x) => [x[3], -x[2], -x[1], x[0]].map((entry, k) => [0.5, 0, 0, 1e20][k] - entry / determinant(x));
  const { converged, x } = minimizeOn(cone, { f, gradient }, [1, 0, 0, 3e-20], { linalg });
  expect([converged, x[0], x[3] / 1e-20]).toEqual([true, expect.closeTo(2, 7), expect.closeTo(1, 7)]);
});

test("a well-conditioned run takes no values of f for rays", () => {
  const objective = nearest([2, 1, 1, 3]);
  const rayless = { ...cone, at: (x) => ({ ...cone.at(x, linalg), rays: undefined }) };
  const calls = (manifold) => minimizeOn(manifold, objective, [1, 0, 0, 1], { linalg }).evaluations;
  expect(calls(cone)).toEqual(calls(rayless));
});

test("a small gradient at a nearly singular start is no minimum", () => {
  const { x } = minimizeOn(cone, nearest([1, 0, 0, 1]), [1, 0, 0, 1e-20], { linalg, gradientTolerance: 1e-9 });
  expect(distance(x, [1, 0, 0, 1])).toBeLessThan(1e-8);
});
