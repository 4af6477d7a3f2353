import fc from "fast-check";
import { expect, test } from "vitest";
import { Cholesky } from "../src/cholesky.js";
import { Assembler } from "../src/matrix.js";
import { analyse } from "../src/symbolic.js";
import { arrow, denseOf, distance, grid, linalg, matrices, matrixOf, random, times } from "./support.js";

function residual(cholesky, matrix, shift) {
  const b = random(matrix.n);
  const x = cholesky.factor(matrix.triangle, matrix.values, shift)(b);
  return distance(
    times(matrix, x).map((value, i) => value + shift * x[i]),
    b,
  );
}

const choleskyOf = ({ triangle }) => new Cholesky(triangle, analyse(triangle, Infinity));

test("a factor exists exactly beyond the least eigenvalue, and solves the system", () => {
  fc.assert(
    fc.property(matrices, ({ n, triples }) => {
      const matrix = matrixOf(n, triples);
      const cholesky = choleskyOf(matrix);
      const least = linalg.eig(denseOf(matrix), n).values[0];
      expect(cholesky.factor(matrix.triangle, matrix.values, -least - 1e-6)).toBeUndefined();
      expect(residual(cholesky, matrix, -least + 1e-3)).toBeLessThan(1e-9);
    }),
  );
});

test("the whole pattern's analysis serves its principal parts, and theirs", () => {
  fc.assert(
    fc.property(matrices, fc.nat(999), ({ n, triples }, skip) => {
      let matrix = matrixOf(n, triples);
      const cholesky = choleskyOf(matrix);
      for (let depth = 0; depth < 2; depth++) {
        const size = matrix.n;
        const scale = random(size, skip).map((u) => 1 + u / 2);
        const indices = Int32Array.from(scale.keys()).filter((i) => i === size - 1 || scale[i] > 0.8);
        const whole = denseOf(matrix);
        matrix = matrix.select({ indices, scale });
        const expected = [...indices].flatMap((i) =>
          [...indices].map((j) => whole[i * size + j] * scale[i] * scale[j]),
        );
        expect(distance(denseOf(matrix), expected)).toBeLessThan(1e-12);
        expect(residual(cholesky, matrix, 300)).toBeLessThan(1e-12);
      }
    }),
  );
});

test("a grid fills far less than its band", () => {
  const matrix = grid(100);
  const cholesky = choleskyOf(matrix);
  // The band has 1,000,000 entries.
  expect(cholesky.structure.size).toBeLessThan(250_000);
  expect(residual(cholesky, matrix, 0)).toBeLessThan(1e-10);
  expect(analyse(matrix.triangle, 100_000)).toBeUndefined();
});

test.each([0, 7000, 19_999])("a dense row at %i goes last, and causes no fill", (hub) => {
  const matrix = arrow(20_000, hub);
  const cholesky = choleskyOf(matrix);
  expect(cholesky.structure.order.at(-1)).toBe(hub);
  // Panels hold a few zeros.
  expect(cholesky.structure.size).toBeLessThan(2 * matrix.values.length);
  expect(residual(cholesky, matrix, 0)).toBeLessThan(1e-9);
});

test("duplicates add up, and a pattern may change, even in place", () => {
  const assembler = new Assembler("test");
  const given = { rows: [1, 1, 0], columns: [0, 0, 0], values: [1, 2, 5] };
  const first = assembler.assemble(3, given);
  expect([...denseOf(first)]).toEqual([5, 3, 0, 3, 0, 0, 0, 0, 0]);
  expect(assembler.assemble(3, { rows: [2], columns: [2], values: [1] }).triangle).toBe(first.triangle);
  assembler.assemble(3, given);
  given.rows[0] = 2;
  expect([...denseOf(assembler.assemble(3, given))]).toEqual([5, 2, 1, 2, 0, 0, 1, 0, 0]);
});
