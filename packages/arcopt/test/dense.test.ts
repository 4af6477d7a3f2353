// Large dense Hessians, where the default subsolver changes between Lanczos and its direct methods.
import { jsBackend, minimize, wasmBackend } from "arcopt";
import { expect, test } from "vitest";
import { distance } from "./problems.ts";

const n = 130;

/** `Σ wᵢ (uᵢ² − 1)²` in the reflected variables `u = Qx`: every `|uᵢ|` is 1 at a minimum, and the origin is a maximum. */
function wells(weight) {
  const axis = Array.from({ length: n }, (_, i) => Math.sin(i + 1));
  const square = axis.reduce((sum, a) => sum + a * a, 0);
  const reflect = (v) => {
    const along = (2 * v.reduce((sum, value, i) => sum + value * axis[i], 0)) / square;
    return Array.from(v, (value, i) => value - along * axis[i]);
  };
  const Q = axis.map((_, i) => reflect(axis.map((_, j) => +(i === j))));
  const objective = {
    f: (x) => reflect(x).reduce((sum, u, i) => sum + weight(i) * (u * u - 1) ** 2, 0),
    gradient: (x) => reflect(reflect(x).map((u, i) => 4 * weight(i) * u * (u * u - 1))),
    hessian(x) {
      const bends = reflect(x).map((u, i) => weight(i) * (12 * u * u - 4));
      return Q.map((row) => reflect(row.map((q, k) => q * bends[k])));
    },
  };
  return { objective, reflect };
}

test.each([
  ["well-conditioned", () => 1, wasmBackend],
  ["ill-conditioned", (i) => 1e6 ** (i / n), wasmBackend],
  ["ill-conditioned", (i) => 1e2 ** (i / n), jsBackend],
])("solves a %s problem full of saddles", (_name, weight, linalg) => {
  const { objective, reflect } = wells(weight);
  const start = reflect(Array.from({ length: n }, (_, i) => (i % 20 === 0 ? 0 : 0.8)));
  const { status, x } = minimize(objective, start, { linalg });
  expect(status).toBe("converged");
  expect(distance(reflect(x).map(Math.abs), new Array(n).fill(1))).toBeLessThan(1e-7);
});
