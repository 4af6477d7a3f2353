// Incomplete Cholesky factorization with limited memory, after Lin and Moré (1999).

import { placesIn } from "./lists.js";
import type { SparseMatrix } from "./matrix.js";
import { type Graph, isDense } from "./triangle.js";

/** Which entries the factorization reads and keeps. */
export interface Dropping {
  /** Entries further than this from the diagonal are left out of the matrix. */
  readonly reach: number;
  /** How many more entries a column of the factor may have than that of the matrix. */
  readonly fill: number;
}

/** `LLᵀ ≈ SBS + αI`, where `S` scales the columns, and `α` is about the least shift that lets the factor exist. */
export class IncompleteFactor {
  readonly #graph: Graph;
  readonly #order: Int32Array;
  readonly #places: Int32Array;
  readonly #scale: Float64Array;
  /** `L` by columns, without its diagonal. */
  readonly #starts: Int32Array;
  readonly #rows: Int32Array;
  readonly #values: Float64Array;
  readonly #diagonal: Float64Array;
  readonly #x: Float64Array;

  /** `sizes` are the positive sizes of the matrix's rows. */
  constructor(
    private readonly matrix: SparseMatrix,
    sizes: Float64Array,
    private readonly dropping: Dropping,
  ) {
    const { n } = matrix;
    const graph = matrix.triangle.graph();
    this.#graph = graph;
    // A dense column would update every later one, so it goes last, unless the band cuts it short.
    this.#order = new Int32Array(n);
    for (let i = 0, first = 0, last = n; i < n; i++) {
      this.#order[dropping.reach >= n && isDense(graph, i) ? --last : first++] = i;
    }
    this.#places = placesIn(this.#order, n);
    this.#scale = sizes.map((size) => 1 / Math.sqrt(size));
    const room = Math.min(matrix.values.length - n + dropping.fill * n, (n * (n - 1)) / 2, dropping.reach * n);
    this.#starts = new Int32Array(n + 1);
    this.#rows = new Int32Array(room);
    this.#values = new Float64Array(room);
    this.#diagonal = new Float64Array(n);
    this.#x = new Float64Array(n);
    let shift = 0;
    while (!this.#factor(shift) && shift < Infinity) shift = Math.max(4 * shift, 1e-3);
  }

  #factor(shift: number): boolean {
    const { n, values: given, triangle } = this.matrix;
    const { starts: edges, neighbours, entries } = this.#graph;
    const { reach, fill } = this.dropping;
    const [scale, starts, rows, values, column] = [this.#scale, this.#starts, this.#rows, this.#values, this.#x];
    // The finished columns, in lists by the row of their next entry.
    const heads = new Int32Array(n).fill(-1);
    const [next, cursors] = [new Int32Array(n), new Int32Array(n)];
    const enqueue = (j: number, cursor: number): void => {
      if (cursor === starts[j + 1]) return;
      cursors[j] = cursor;
      next[j] = heads[rows[cursor]];
      heads[rows[cursor]] = j;
    };
    const seen = new Int32Array(n).fill(-1);
    for (let k = 0; k < n; k++) {
      const i = this.#order[k];
      const found: number[] = [];
      for (let e = edges[i]; e < edges[i + 1]; e++) {
        const row = this.#places[neighbours[e]];
        if (row < k || row - k > reach) continue;
        column[row] = given[entries[e]] * scale[i] * scale[neighbours[e]];
        seen[row] = k;
        found.push(row);
      }
      const allowed = found.length + fill;
      let pivot = given[triangle.starts[i + 1] - 1] * scale[i] * scale[i] + shift;
      for (let j = heads[k]; j >= 0; ) {
        const following = next[j];
        const factor = values[cursors[j]];
        pivot -= factor * factor;
        for (let e = cursors[j] + 1; e < starts[j + 1]; e++) {
          if (seen[rows[e]] !== k) {
            seen[rows[e]] = k;
            column[rows[e]] = 0;
            found.push(rows[e]);
          }
          column[rows[e]] -= factor * values[e];
        }
        enqueue(j, cursors[j] + 1);
        j = following;
      }
      // A pivot lost in rounding would make the norm all but singular.
      if (!(pivot > 1e-12)) return false;
      this.#diagonal[k] = Math.sqrt(pivot);
      if (found.length > allowed) found.sort((a, b) => Math.abs(column[b]) - Math.abs(column[a])).length = allowed;
      let end = starts[k];
      for (const row of found.sort((a, b) => a - b)) {
        rows[end] = row;
        values[end++] = column[row] / this.#diagonal[k];
      }
      starts[k + 1] = end;
      enqueue(k, starts[k]);
    }
    return true;
  }

  /** `out = S (LLᵀ)⁻¹ S r` */
  solve(r: Float64Array, out: Float64Array): void {
    const [order, starts, rows, values, x] = [this.#order, this.#starts, this.#rows, this.#values, this.#x];
    for (let k = 0; k < x.length; k++) x[k] = r[order[k]] * this.#scale[order[k]];
    for (let k = 0; k < x.length; k++) {
      const known = x[k] / this.#diagonal[k];
      x[k] = known;
      for (let e = starts[k]; e < starts[k + 1]; e++) x[rows[e]] -= values[e] * known;
    }
    for (let k = x.length - 1; k >= 0; k--) {
      let sum = x[k];
      for (let e = starts[k]; e < starts[k + 1]; e++) sum -= values[e] * x[rows[e]];
      x[k] = sum / this.#diagonal[k];
      out[order[k]] = x[k] * this.#scale[order[k]];
    }
  }
}
