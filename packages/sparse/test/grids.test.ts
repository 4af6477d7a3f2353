import { expect, test } from "vitest";
import { Cholesky } from "../src/cholesky.js";
import { gridAxes } from "../src/grid.js";
import { analyse } from "../src/symbolic.js";
import { distance, lattice, matrixOf, random, times } from "./support.js";

/** The same matrix with its variables shuffled, so that only minimum degree can order it. */
function shuffled({ n, rows, columns, values }) {
  const keys = random(n);
  const place = Array.from(keys.keys()).sort((i, j) => keys[i] - keys[j]);
  const ends = (k) => [place[rows[k]], place[columns[k]]].sort((i, j) => j - i);
  return matrixOf(
    n,
    Array.from(values, (value, k) => [...ends(k), value]),
  );
}

test.each([[[140, 120]], [[12, 14, 13]]])("a grid of %j is dissected, for less work than minimum degree", (sides) => {
  const matrix = lattice(sides);
  const structure = analyse(matrix.triangle, Infinity);
  expect([...structure.order].sort((i, j) => i - j)).toEqual([...structure.order.keys()]);
  expect(structure.work).toBeLessThan(0.85 * analyse(shuffled(matrix).triangle, Infinity).work);
  const b = random(matrix.n);
  const x = new Cholesky(matrix.triangle, structure).factor(matrix.triangle, matrix.values, 0)(b);
  expect(distance(times(matrix, x), b)).toBeLessThan(1e-10);
});

test("a pattern that no slab cuts is not taken for a grid", () => {
  const { n, rows, columns, values } = lattice([30, 30]);
  const triples = Array.from(values, (value, k) => [rows[k], columns[k], value]);
  expect(gridAxes(matrixOf(n, triples).triangle)).toBeDefined();
  expect(gridAxes(matrixOf(n, [...triples, [n - 1, 0, 1]]).triangle)).toBeUndefined();
  const chains = triples.filter(([i, j]) => i - j !== 1);
  expect(gridAxes(matrixOf(n, chains).triangle)).toBeUndefined();
});

test("a grid of any size is recognized, although its edges have no entries", () => {
  for (let side = 12; side < 70; side++) {
    const { n, rows, columns, values } = lattice([side, side]);
    const inside = (i) => [i % side, Math.floor(i / side)].every((place) => place > 0 && place < side - 1);
    const triples = Array.from(values, (value, k) => [rows[k], columns[k], value]);
    const inner = triples.filter(([i, j]) => inside(i) && inside(j));
    expect(gridAxes(matrixOf(n, inner).triangle), `side ${side}`).toHaveLength(4);
  }
});
