// Left-looking supernodal Cholesky factorization, after Ng and Peyton (1993).
import { factorPanel, subtractProduct } from "./kernels.js";
import type { Structure } from "./symbolic.js";
import type { Triangle } from "./triangle.js";

/** Room to factorize the matrices of one pattern and of its principal parts, one at a time. */
export class Cholesky {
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
  #layout?: { triangle: Triangle; structure: Structure; targets: Int32Array };

  constructor(
    private readonly whole: Triangle,
    readonly structure: Structure,
  ) {
    const panels = structure.firsts.length;
    this.#l = new Float64Array(structure.size);
    this.#x = new Float64Array(whole.n);
    this.#heads = new Int32Array(panels);
    this.#next = new Int32Array(panels);
    this.#cursors = new Int32Array(panels);
    this.#lineOf = new Int32Array(whole.n);
    this.#lines = new Int32Array(whole.n);
    this.#columns = new Int32Array(whole.n);
  }

  #structureOf(triangle: Triangle): Structure {
    const { origin } = triangle;
    return origin && triangle !== this.whole ? this.#structureOf(origin.triangle).part(origin.indices) : this.structure;
  }

  /** Factorizes the matrix plus `shift·I`. The solver lasts until the next call; `undefined` if not positive definite. */
  factor(triangle: Triangle, values: Float64Array, shift: number): ((b: Float64Array) => Float64Array) | undefined {
    if (this.#layout?.triangle !== triangle) {
      const structure = this.#structureOf(triangle);
      this.#layout = { triangle, structure, targets: structure.targets(triangle) };
    }
    const { structure, targets } = this.#layout;
    const l = this.#l.fill(0, 0, structure.size);
    for (let k = 0; k < targets.length; k++) l[targets[k]] = values[k];
    return this.#eliminate(structure, shift) ? (b) => this.#solve(structure, b) : undefined;
  }

  #eliminate(structure: Structure, shift: number): boolean {
    const { firsts, rowStarts, rows, offsets } = structure;
    const l = this.#l;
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
        this.#enqueue(structure, source, from + count);
        source = following;
      }
      if (!factorPanel(l, offsets[p], width, rowStarts[p + 1] - rowStarts[p], shift)) return false;
      this.#enqueue(structure, p, rowStarts[p] + width);
    }
    return true;
  }

  #enqueue({ rowStarts, rows, panelOf }: Structure, source: number, cursor: number): void {
    if (cursor === rowStarts[source + 1]) return;
    const target = panelOf[rows[cursor]];
    this.#cursors[source] = cursor;
    this.#next[source] = this.#heads[target];
    this.#heads[target] = source;
  }

  #solve({ order, firsts, rowStarts, rows, offsets }: Structure, b: Float64Array): Float64Array {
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
