// The factors in JavaScript and in WebAssembly, on patterns that are large enough for the latter.
import { wasmBackend } from "@arcopt/linalg-wasm";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Cholesky } from "../src/cholesky.js";
import { analyse } from "../src/symbolic.js";
import { denseOf, distance, linalg, matrixOf, random, times } from "./support.js";

/** An indefinite matrix in which row `i` meets the earlier rows `partners(i, u)`, given random numbers `u`. */
function matrixWith(n, skip, partners) {
  const numbers = random(n + 40, skip);
  const triples = [];
  for (let i = 0; i < n; i++) {
    const u = numbers.subarray(i, i + 40).map(Math.abs);
    triples.push([i, i, numbers[i]]);
    for (const [k, j] of partners(i, u).entries()) if (j >= 0 && j < i) triples.push([i, j, u[20 + k] - 0.5]);
  }
  return matrixOf(n, triples);
}

describe.each([
  ["a full band", "envelope", (i) => [i - 1, i - 2, i - 3]],
  ["a ragged band with a full row", "envelope", (i, u) => [i - 1, i - 2, i - Math.ceil(4 * u[1]), 7]],
  ["a random pattern", "supernodal", (i, u) => [i - 1, Math.floor(i * u[1]), Math.floor(i * u[2])]],
])("the factor of %s", (_name, kind, partners) => {
  const cases = fc.tuple(fc.integer({ min: 260, max: 330 }), fc.nat(999));

  test.each([linalg, wasmBackend])("exists exactly beyond the least eigenvalue with $name, and solves", (backend) => {
    fc.assert(
      fc.property(cases, ([n, skip]) => {
        const whole = matrixWith(n, skip, partners);
        const structure = analyse(whole.triangle, Infinity);
        const layout = structure.layout(whole.triangle);
        expect(layout.kind).toBe(kind);
        expect(wasmBackend.holdSparse(layout)).toBeDefined();
        const cholesky = new Cholesky(whole.triangle, structure, backend);
        const indices = Int32Array.from(random(n).keys()).filter((i) => i % 3 > 0);
        for (const matrix of [whole, whole.select({ indices })]) {
          const least = wasmBackend.eig(denseOf(matrix), matrix.n).values[0];
          expect(cholesky.factor(matrix.triangle, matrix.values, -least - 1e-6)).toBeUndefined();
          const [b, shift] = [random(matrix.n), -least + 0.01];
          const x = b.slice();
          cholesky.factor(matrix.triangle, matrix.values, shift)(x, x);
          const image = times(matrix, x).map((value, i) => value + shift * x[i]);
          expect(distance(image, b)).toBeLessThan(1e-9);
        }
      }),
      { numRuns: 6 },
    );
  });
});

test("a part may be shifted down by more than the identity that pads it", () => {
  const whole = matrixOf(3, [
    [0, 0, 100],
    [1, 1, -1],
    [2, 2, 200],
  ]);
  const cholesky = new Cholesky(whole.triangle, analyse(whole.triangle, Infinity));
  const { triangle, values } = whole.select({ indices: Int32Array.of(0, 2) });
  for (const shift of [0, -50]) {
    const x = cholesky.factor(triangle, values, shift)(Float64Array.of(100 + shift, 200 + shift));
    expect(distance(x, [1, 1])).toBeLessThan(1e-14);
  }
  expect(cholesky.factor(triangle, values, -101)).toBeUndefined();
});
