import { fillRandom, lanczos, minimize } from "@arcopt/core";
import { jsBackend } from "@arcopt/linalg-js";
import fc from "fast-check";
import { Assembler } from "../src/matrix.js";

export const linalg = jsBackend;

/** The result of a task that needs no evaluation. */
export function finish(task) {
  const { done, value } = task.next();
  if (!done) throw new Error("The task asked for an evaluation.");
  return value;
}

/** A run of `n` variables, for starting a part by itself. */
export function runOf(n) {
  const runs = [];
  minimize(() => 0, new Float64Array(n), {
    linalg,
    subsolver: lanczos(),
    maxIterations: 0,
    observers: [(_, seen) => runs.push(seen)],
  });
  return runs[0];
}

export function random(n, skip = 0) {
  return fillRandom(new Float64Array(n + skip)).slice(skip);
}

export function matrixOf(n, triples) {
  const [rows, columns, values] = [0, 1, 2].map((k) => triples.map((triple) => triple[k]));
  return new Assembler("test").assemble(n, { rows, columns, values });
}

export function denseOf({ n, rows, columns, values }) {
  const a = new Float64Array(n * n);
  for (let k = 0; k < values.length; k++) a[rows[k] * n + columns[k]] = a[columns[k] * n + rows[k]] = values[k];
  return a;
}

export function times(matrix, v) {
  const out = new Float64Array(v.length).fill(Number.NaN);
  finish(matrix.multiply(v, out));
  return out;
}

export function distance(a, b) {
  return Math.hypot(...Array.from(a, (value: number, i) => value - b[i]));
}

/** Indefinite matrices from empty to full, with duplicate entries. */
export const matrices = fc
  .record({ n: fc.integer({ min: 1, max: 70 }), perRow: fc.constantFrom(0, 1, 2, 4, 30), skip: fc.nat(9999) })
  .map(({ n, perRow, skip }) => {
    const numbers = random(3 * n * perRow + n, skip);
    const triples = Array.from({ length: n }, (_, i) => [i, i, 2 * numbers[i]]);
    for (let k = n; k < numbers.length; k += 3) {
      const [i, j] = [numbers[k], numbers[k + 1]].map((u) => Math.floor(Math.abs(u) * 1e6) % n);
      triples.push([Math.max(i, j), Math.min(i, j), numbers[k + 2]]);
    }
    return { n, triples };
  });

/** The Laplacian on a box with these sides. */
export function lattice(sides) {
  const n = sides.reduce((product, side) => product * side);
  const triples = [];
  for (let i = 0; i < n; i++) {
    triples.push([i, i, 2 * sides.length]);
    let stride = 1;
    for (const side of sides) {
      if (i % (stride * side) >= stride) triples.push([i, i - stride, -1]);
      stride *= side;
    }
  }
  return matrixOf(n, triples);
}

/** The five-point Laplacian on a square. */
export const grid = (side) => lattice([side, side]);

/** A positive definite tridiagonal matrix with one full row and column. */
export function arrow(n, hub) {
  const triples = [];
  for (let i = 0; i < n; i++) {
    triples.push([i, i, i === hub ? 2 * n : 4], [Math.max(i, hub), Math.min(i, hub), 1]);
    if (i > 0) triples.push([i, i - 1, -1]);
  }
  return matrixOf(n, triples);
}

/** `½ xᵀAx + Σ xᵢ⁴/4 − bᵀx`, with `b` such that the gradient is zero at `solution`. */
export function quartic(matrix, solution) {
  const b = times(matrix, solution).map((value, i) => value + solution[i] ** 3);
  const { rows, columns, values } = matrix;
  return {
    f: (x) => times(matrix, x).reduce((sum, ax, i) => sum + x[i] * (ax / 2 + x[i] ** 3 / 4 - b[i]), 0),
    gradient: (x) => times(matrix, x).map((ax, i) => ax + x[i] ** 3 - b[i]),
    sparseHessian: (x) => ({
      rows,
      columns,
      values: values.map((value, k) => value + (rows[k] === columns[k] ? 3 * x[rows[k]] ** 2 : 0)),
    }),
  };
}
