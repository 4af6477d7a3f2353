// Left-looking supernodal Cholesky factorization, after Ng and Peyton (1993), for backends that have none of their own.
import type { HeldSparse, SupernodalLayout } from "@arcopt/core";
import { gather, scatter } from "./indexed.js";
import { finishColumn, subtractProduct } from "./kernels.js";
import { listOfEach } from "./lists.js";

/** The columns of a panel are finished in groups, so that most of the work goes through the blocked kernel. */
const GROUP = 4;

export class SupernodalFactor implements HeldSparse {
  readonly #panelOf: Int32Array;
  readonly #l: Float64Array;
  readonly #x: Float64Array;
  /** Lists of the finished panels that update each panel next, and the row at which each goes on. */
  readonly #heads: Int32Array;
  readonly #next: Int32Array;
  readonly #cursors: Int32Array;
  /** Where each row lies in a column of the panel at hand. */
  readonly #lineOf: Int32Array;
  readonly #lines: Int32Array;
  readonly #columns: Int32Array;

  constructor(private readonly layout: SupernodalLayout) {
    const [n, panels] = [layout.order.length, layout.firsts.length - 1];
    this.#panelOf = listOfEach(layout.firsts);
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
    const l = scatter(values, targets, this.#l.fill(0));
    const heads = this.#heads.fill(-1);
    for (let p = 0; p + 1 < firsts.length; p++) {
      const width = firsts[p + 1] - firsts[p];
      const height = rowStarts[p + 1] - rowStarts[p];
      for (let i = 0; i < height; i++) this.#lineOf[rows[rowStarts[p] + i]] = i;
      for (let source = heads[p]; source >= 0; ) {
        const following = this.#next[source];
        const from = this.#cursors[source];
        this.#enqueue(source, from + this.#update(p, source, from, firsts[source + 1] - firsts[source], firsts[p + 1]));
        source = following;
      }
      for (let j = 0; j < width; j++) {
        if (j > 0 && j % GROUP === 0) this.#update(p, p, rowStarts[p] + j, j, firsts[p] + Math.min(j + GROUP, width));
        if (!finishColumn(l, offsets[p] + j * (height + 2), height + 1, j % GROUP, height - j, shift)) return false;
      }
      this.#enqueue(p, rowStarts[p] + width);
    }
    return true;
  }

  /**
   * Subtracts from panel `p`, up to column `end`, what the first `depth` columns of `source` contribute by their rows
   * from `rows[from]` on. Returns how many columns that changes.
   */
  #update(p: number, source: number, from: number, depth: number, end: number): number {
    const { firsts, rowStarts, rows, offsets } = this.layout;
    const lines = this.#lines;
    const columns = this.#columns;
    const height = rowStarts[source + 1] - from;
    let count = 0;
    for (let i = 0; i < height; i++) {
      const row = rows[from + i];
      lines[i] = this.#lineOf[row];
      if (row < end) columns[count++] = offsets[p] + (row - firsts[p]) * (rowStarts[p + 1] - rowStarts[p] + 1);
    }
    const stride = rowStarts[source + 1] - rowStarts[source] + 1;
    subtractProduct(this.#l, offsets[source] + from - rowStarts[source], stride, depth, height, count, lines, columns);
    return count;
  }

  #enqueue(source: number, cursor: number): void {
    const { rowStarts, rows } = this.layout;
    if (cursor === rowStarts[source + 1]) return;
    const target = this.#panelOf[rows[cursor]];
    this.#cursors[source] = cursor;
    this.#next[source] = this.#heads[target];
    this.#heads[target] = source;
  }

  solve(b: Float64Array, out: Float64Array): void {
    const { order, firsts, rowStarts, rows, offsets } = this.layout;
    const l = this.#l;
    const x = gather(b, order, this.#x);
    for (let k = 0; k < x.length; k++) {
      const p = this.#panelOf[k];
      const j = k - firsts[p];
      let entry = offsets[p] + j * (rowStarts[p + 1] - rowStarts[p] + 2);
      const known = x[k] * l[entry];
      x[k] = known;
      for (let r = rowStarts[p] + j + 1, end = rowStarts[p + 1]; r < end; r++) x[rows[r]] -= l[++entry] * known;
    }
    for (let k = x.length - 1; k >= 0; k--) {
      const p = this.#panelOf[k];
      const j = k - firsts[p];
      const diagonal = offsets[p] + j * (rowStarts[p + 1] - rowStarts[p] + 2);
      let rest = x[k];
      for (let r = rowStarts[p] + j + 1, end = rowStarts[p + 1], entry = diagonal; r < end; r++)
        rest -= l[++entry] * x[rows[r]];
      x[k] = rest * l[diagonal];
    }
    scatter(x, order, out);
  }
}
