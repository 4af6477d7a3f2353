import { dot } from "@arcopt/core";
import { jsBackend as linalg } from "@arcopt/linalg-js";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  euclidean,
  grassmann,
  oblique,
  positiveDefinite,
  product,
  randomPoint,
  randomTangent,
  rotations,
  sphere,
  stiefel,
} from "../src/index.js";
import { brockett, distance, matrix, sum } from "./problems.js";

const wavy = {
  f: (x) => sum(x.length, (k) => Math.sin(k + x[k])) + brockett([1]).f(x),
  gradient: (x) =>
    brockett([1])
      .gradient(x)
      .map((entry, k) => entry + Math.cos(k + x[k])),
  hessianProduct: (x, v) =>
    brockett([1])
      .gradient(v)
      .map((entry, k) => entry - Math.sin(k + x[k]) * v[k]),
};

// A manifold, and whether its retraction is of second order.
const cases = [
  [euclidean(2, 3), true],
  ...["projection", "exponential"].flatMap((retraction) => [
    [sphere(5, { retraction }), true],
    [oblique(4, 3, { retraction }), true],
  ]),
  ...["qr", "polar"].map((retraction) => [stiefel(5, 3, { retraction }), retraction !== "qr"]),
  ...["qr", "polar", "exponential"].flatMap((retraction) => [
    [grassmann(5, 2, { retraction }), true],
    [rotations(4, { retraction }), retraction !== "qr"],
  ]),
  ...["exponential", "quadratic"].map((retraction) => [positiveDefinite(3, { retraction }), true]),
  [product(sphere(3), positiveDefinite(2), euclidean(2), stiefel(3, 2, { retraction: "polar" })), true],
];

describe.each(cases.map(([manifold, secondOrder]) => [manifold.name, manifold, secondOrder]))(
  "%s (%#)",
  (name, manifold, secondOrder) => {
    const cost = name.startsWith("grassmann") ? brockett([1, 1]) : wavy;
    const changed = (v, change) => {
      const copy = v.slice();
      change(copy);
      return copy;
    };
    const property = (title, check) =>
      test(title, () => {
        const run = (seed) => {
          const x = randomPoint(manifold, { seed });
          const space = manifold.at(x, linalg);
          const [u, v] = [seed, seed + 1].map((other) => randomTangent(manifold, x, { linalg, seed: other }));
          const along = (t) =>
            changed(x, (out) =>
              space.retract(
                v.map((entry) => t * entry),
                out,
              ),
            );
          const hessian = (w) =>
            changed(cost.hessianProduct(x, w), (out) => space.convertHessian(cost.gradient(x))(w, out));
          check({ x, space, u, v, along, hessian, seed });
        };
        fc.assert(fc.property(fc.nat(), run), { numRuns: 15 });
      });

    property("the projection is orthogonal, with the manifold's dimension as its rank", ({ x, space, v }) => {
      const { size } = manifold;
      const rows = Array.from(x, (_, i) =>
        changed(
          matrix(size, 1, (j) => +(i === j)),
          space.project,
        ),
      );
      expect(sum(size, (i) => rows[i][i])).toBeCloseTo(manifold.dimension, 10);
      expect(
        distance(
          matrix(size, size, (i, j) => rows[i][j]),
          matrix(size, size, (i, j) => dot(rows[i], rows[j])),
        ),
      ).toBeLessThan(1e-13);
      expect(distance(changed(v, space.project), v)).toBeLessThan(1e-13);
      expect(space.inner(v, v)).toBeCloseTo(1, 12);
    });

    property("the retraction starts at x along v, and stays on the manifold", ({ x, v, along }) => {
      expect(distance(along(0), x)).toBeLessThan(1e-14);
      const behind = along(-1e-5);
      expect(
        distance(
          along(1e-5).map((entry, k) => (entry - behind[k]) / 2e-5),
          v,
        ),
      ).toBeLessThan(1e-8);
      for (const t of [0.1, 1, 10]) expect(manifold.restore(along(t), linalg)).toBeLessThan(1e-14);
    });

    property("the Hessian is tangent and symmetric", ({ space, u, v, hessian }) => {
      expect(distance(changed(hessian(v), space.project), hessian(v))).toBeLessThan(1e-12);
      expect(space.inner(u, hessian(v))).toBeCloseTo(space.inner(hessian(u), v), 10);
    });

    property("the model agrees with the cost", ({ x, space, v, along, hessian }) => {
      const [ahead, behind] = [cost.f(along(1e-4)), cost.f(along(-1e-4))];
      expect((ahead - behind) / 2e-4).toBeCloseTo(space.inner(changed(cost.gradient(x), space.convertGradient), v), 5);
      if (secondOrder) expect((ahead - 2 * cost.f(x) + behind) / 1e-8).toBeCloseTo(space.inner(v, hessian(v)), 4);
    });

    property("a seed fixes the point", ({ x, seed }) => {
      expect(randomPoint(manifold, { seed })).toEqual(x);
      expect(randomPoint(manifold, { seed: seed + 1 })).not.toEqual(x);
    });
  },
);

test("the exponentials follow geodesics", () => {
  const retraction = "exponential";
  const [c, s] = [Math.cos(2), Math.sin(2)];
  for (const [manifold, x, v, expected] of [
    [sphere(2, { retraction }), [1, 0], [0, 2], [c, s]],
    [grassmann(2, 1, { retraction }), [1, 0], [0, 2], [c, s]],
    [rotations(2, { retraction }), [1, 0, 0, 1], [0, -2, 2, 0], [c, -s, s, c]],
    [positiveDefinite(2), [2, 0, 0, 1e-20], [2, 0, 0, 0], [2 * Math.E, 0, 0, 1e-20]],
  ]) {
    const out = new Float64Array(x.length);
    manifold.at(new Float64Array(x), linalg).retract(new Float64Array(v), out);
    expect(distance(out, expected)).toBeLessThan(1e-14);
  }
});
