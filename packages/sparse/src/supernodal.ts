// Left-looking supernodal Cholesky factorization, after Ng and Peyton (1993), for backends that have none of their own.
import type { HeldSparse, SupernodalLayout } from "@arcopt/core";
import { factorPanel, subtractProduct } from "./kernels.js";
import { panelsOfColumns } from "./symbolic.js";

export class SupernodalFactor implements HeldSparse {
  readonly #panelOf: Int32Array;
  readonly #l: Float64Array;
  readonly #x: Float64Array;
  /** Lists of the finished panels that update each panel next, and the row at which each goes on. */
  readonly #heads: Int32Array;
  readonly #next: Int32Array;
  readonly #cursors: Int32Array;
  /** Where each row starts in the panel at hand. */
  readonly #lineOf: Int32Array;
  readonly #lines: Int32Array;
  readonly #columns: Int32Array;

  constructor(private readonly layout: SupernodalLayout) {
    const [n, panels] = [layout.order.length, layout.firsts.length - 1];
    this.#panelOf = panelsOfColumns(layout.firsts);
    this.#l = new Float64Array(layout.offsets[panels]);
    this.#x = new Float64Array(n);
    this.#heads = new Int32Array(panels);
    this.#next = new Int32Array(panels);
    this.#cursors = new Int32Array(panels);
    this.#lineOf = new Int32Array(n);
    this.#lines = new Int32Array(n);
    this.#columns = new Int32Array(n);
  }

  chol(values: Float64Array, shift: number): boolean {
    const { firsts, rowStarts, rows, offsets, targets } = this.layout;
    const l = this.#l.fill(0);
    for (let k = 0; k < targets.length; k++) l[targets[k]] = values[k];
    const heads = this.#heads.fill(-1);
    const lineOf = this.#lineOf;
    const lines = this.#lines;
    const columns = this.#columns;
    for (let p = 0; p + 1 < firsts.length; p++) {
      const width = firsts[p + 1] - firsts[p];
      for (let r = rowStarts[p], line = offsets[p]; r < rowStarts[p + 1]; r++, line += width) lineOf[rows[r]] = line;
      for (let source = heads[p]; source >= 0; ) {
        const following = this.#next[source];
        const from = this.#cursors[source];
        const height = rowStarts[source + 1] - from;
        const depth = firsts[source + 1] - firsts[source];
        let count = 0;
        for (let i = 0; i < height; i++) {
          const row = rows[from + i];
          lines[i] = lineOf[row];
          if (row < firsts[p + 1]) columns[count++] = row - firsts[p];
        }
        subtractProduct(l, offsets[source] + (from - rowStarts[source]) * depth, depth, height, count, lines, columns);
        this.#enqueue(source, from + count);
        source = following;
      }
      if (!factorPanel(l, offsets[p], width, rowStarts[p + 1] - rowStarts[p], shift)) return false;
      this.#enqueue(p, rowStarts[p] + width);
    }
    return true;
  }

  #enqueue(source: number, cursor: number): void {
    const { rowStarts, rows } = this.layout;
    if (cursor === rowStarts[source + 1]) return;
    const target = this.#panelOf[rows[cursor]];
    this.#cursors[source] = cursor;
    this.#next[source] = this.#heads[target];
    this.#heads[target] = source;
  }

  solve(b: Float64Array): Float64Array {
    const { order, firsts, rowStarts, rows, offsets } = this.layout;
    const l = this.#l;
    const x = this.#x;
    for (let k = 0; k < order.length; k++) x[k] = b[order[k]];
    for (let p = 0; p + 1 < firsts.length; p++) {
      const first = firsts[p];
      const width = firsts[p + 1] - first;
      for (let r = rowStarts[p], i = 0, line = offsets[p]; r < rowStarts[p + 1]; r++, i++, line += width) {
        let sum = x[rows[r]];
        for (let j = 0, last = Math.min(i, width); j < last; j++) sum -= l[line + j] * x[first + j];
        x[rows[r]] = i < width ? sum * l[line + i] : sum;
      }
    }
    for (let p = firsts.length - 2; p >= 0; p--) {
      const first = firsts[p];
      const width = firsts[p + 1] - first;
      for (let r = rowStarts[p + 1] - 1, line = offsets[p + 1] - width; r >= rowStarts[p]; r--, line -= width) {
        const i = r - rowStarts[p];
        if (i < width) x[first + i] *= l[line + i];
        const known = x[rows[r]];
        for (let j = 0, last = Math.min(i, width); j < last; j++) x[first + j] -= l[line + j] * known;
      }
    }
    const solution = new Float64Array(order.length);
    for (let k = 0; k < order.length; k++) solution[order[k]] = x[k];
    return solution;
  }
}
