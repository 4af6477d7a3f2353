import { dot } from "@arcopt/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bandPreconditioner, diagonalPreconditioner, incompleteCholesky } from "../src/index.js";
import { arrow, distance, finish, grid, linalg, matrices, matrixOf, random, runOf, times } from "./support.js";

function inverseOf(preconditioner, model) {
  const apply = finish(preconditioner.start(runOf(model.n)).prepare({ model, gradient: random(model.n) }));
  return (r) => {
    const out = new Float64Array(model.n);
    finish(apply(r, out));
    return out;
  };
}

test("each is symmetric and positive definite for any matrix", () => {
  const kinds = fc.constantFrom(diagonalPreconditioner(), bandPreconditioner(), incompleteCholesky({ fill: 1 }));
  fc.assert(
    fc.property(matrices, kinds, fc.constantFrom(0, 1), ({ n, triples }, kind, factor) => {
      const matrix = matrixOf(n, triples);
      const inverse = inverseOf(kind, matrix.select({ scale: new Float64Array(n).fill(factor) }));
      const [u, v] = [random(n), random(n, n)];
      expect(dot(u, inverse(v)) / dot(v, inverse(u))).toBeCloseTo(1, 6);
      const a = new Float64Array(n * n);
      for (let i = 0; i < n; i++) a.set(inverse(u.map((_, j) => +(i === j))), i * n);
      expect(linalg.eig(a, n).values[0]).toBeGreaterThan(0);
    }),
    { numRuns: 60 },
  );
});

test.each([
  [
    "the diagonal",
    diagonalPreconditioner(),
    matrixOf(2, [
      [0, 0, 2],
      [1, 1, 1e-9],
    ]),
  ],
  ["a wide band", bandPreconditioner({ semiBandwidth: 8 }), grid(8)],
  ["enough fill", incompleteCholesky({ fill: 8 }), grid(8)],
  ["no fill beside a dense column", incompleteCholesky({ fill: 0 }), arrow(20_000, 0)],
])("%s inverts a matrix that it can hold", (_, preconditioner, matrix) => {
  const x = random(matrix.n);
  expect(distance(inverseOf(preconditioner, matrix)(times(matrix, x)), x)).toBeLessThan(1e-9);
});

test("a band leaves out what lies beyond it", () => {
  const found = inverseOf(bandPreconditioner({ semiBandwidth: 0 }), grid(3))(random(9));
  expect(
    distance(
      found,
      random(9).map((value) => value / 4),
    ),
  ).toBeLessThan(1e-14);
});

test("a model of products is refused by name", () => {
  expect(() => inverseOf(diagonalPreconditioner(), { n: 3 })).toThrow(/diagonalPreconditioner.*only products/);
});
