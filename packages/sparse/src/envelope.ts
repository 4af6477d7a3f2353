// Each row of a Cholesky factor fills only from its first entry to the diagonal. Where that envelope is small, as for a
// band, a search for a better order would cost more than all the factorizations.
import type { EnvelopeLayout } from "@arcopt/core";
import { placesIn } from "./lists.js";
import { denseDegree, type Triangle } from "./triangle.js";

/** The envelope of a pattern whose variables keep their order, except that those with dense rows go last. */
export class Envelope {
  readonly order: Int32Array;
  /** The place of each variable in that order. */
  readonly #places: Int32Array;
  /** The first column of each row. */
  readonly firsts: Int32Array;
  readonly size: number = 0;
  /** The multiplications of one factorization, roughly. */
  readonly work: number = 0;

  constructor(triangle: Triangle) {
    const { n } = triangle;
    const degrees = triangle.degrees().subarray(1);
    this.order = new Int32Array(n);
    const ordinary = denseLast(degrees, denseDegree(n), this.order);
    this.#places = ordinary < n ? placesIn(this.order, n) : this.order;
    this.firsts = firstColumns(triangle, this.#places, ordinary, degrees.fill(0));
    const { size, squares } = measure(this.firsts, ordinary);
    this.size = size + ((n - ordinary) * (n + ordinary + 1)) / 2;
    this.work = squares / 2 + (n - ordinary) * this.size;
  }

  layout(triangle: Triangle): EnvelopeLayout {
    const { order, size, firsts } = this;
    const bases = basesOf(firsts);
    return { kind: "envelope", order, size, firsts, bases, targets: targetsOf(triangle, this.#places, bases) };
  }
}

/** Writes the order, and returns how many rows are not dense. */
function denseLast(degrees: Int32Array, most: number, order: Int32Array): number {
  let ordinary = 0;
  for (let i = 0, last = order.length; i < order.length; i++) order[degrees[i] > most ? --last : ordinary++] = i;
  return ordinary;
}

function firstColumns({ n, starts, columns }: Triangle, places: Int32Array, ordinary: number, out: Int32Array) {
  for (let i = 0; i < n; i++) {
    if (places[i] >= ordinary) continue;
    let k = starts[i];
    while (places[columns[k]] >= ordinary) k++;
    out[places[i]] = places[columns[k]];
  }
  return out;
}

/** The sum of the lengths of the first rows, and of their squares. */
function measure(firsts: Int32Array, rows: number): { size: number; squares: number } {
  const sums = { size: 0, squares: 0 };
  for (let i = 0; i < rows; i++) {
    const length = i + 1 - firsts[i];
    sums.size += length;
    sums.squares += length * length;
  }
  return sums;
}

function basesOf(firsts: Int32Array): Int32Array {
  const bases = new Int32Array(firsts.length);
  for (let i = 1; i < firsts.length; i++) bases[i] = bases[i - 1] + i - firsts[i];
  return bases;
}

function targetsOf({ n, starts, columns }: Triangle, places: Int32Array, bases: Int32Array): Int32Array {
  const targets = new Int32Array(columns.length);
  for (let i = 0, k = 0; i < n; i++) {
    for (; k < starts[i + 1]; k++) {
      const other = places[columns[k]];
      targets[k] = bases[Math.max(places[i], other)] + Math.min(places[i], other);
    }
  }
  return targets;
}
