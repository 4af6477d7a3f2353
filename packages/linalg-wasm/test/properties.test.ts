import fc from "fast-check";
import { expect, test } from "vitest";
import { symmetric } from "../../core/src/testing/matrices.js";
import { verifyEig, verifyTridiagonal } from "../../core/src/testing/verify.js";
import { wasmBackend } from "../src/index.js";

// Ties, near-ties and huge gaps reach every branch of deflation and of the secular equation.
const entry = fc.oneof(
  fc.constantFrom(0, 1, -1, 1 + 2 ** -50),
  fc.integer({ min: 0, max: 20 }).map((digits) => 10 ** -digits),
  fc.double({ min: -1e3, max: 1e3, noNaN: true }),
);
const matrices = fc
  .tuple(fc.integer({ min: 1, max: 30 }), fc.constantFrom(1, 2, 30), fc.array(entry, { minLength: 1, maxLength: 60 }))
  .map(([n, band, entries]) => symmetric(n, (i, j) => (i - j > band ? 0 : entries[(i * i + j) % entries.length])));

test("decompositions satisfy their equations", () => {
  const property = fc.property(matrices, (matrix) => {
    verifyEig(matrix, wasmBackend.eig(matrix.a, matrix.n));
    verifyTridiagonal(matrix, wasmBackend.tridiagonalize(matrix.a, matrix.n));
  });
  fc.assert(property, { numRuns: 1000 });
});

test("chol succeeds just above the lowest eigenvalue, and fails just below it", () => {
  const property = fc.property(matrices, ({ a, n }) => {
    const { values } = wasmBackend.eig(a, n);
    const margin = 1e-11 * Math.max(-values[0], values[n - 1], 1e-200);
    const held = wasmBackend.hold(a, n);
    expect(held.chol(margin - values[0])).toBeDefined();
    expect(held.chol(-margin - values[0])).toBeUndefined();
  });
  fc.assert(property, { numRuns: 300 });
});

test("the same input gives the same bits, whatever ran before", () => {
  const property = fc.property(matrices, matrices, ({ a, n }, other) => {
    const first = wasmBackend.eig(a, n);
    wasmBackend.eig(other.a, other.n);
    expect(wasmBackend.eig(a, n)).toEqual(first);
  });
  fc.assert(property);
});
