import { done, type Model, type Selection, type SparseEntries, type Subproblem, type Task } from "@arcopt/core";
import { packedPattern, readPattern, type SparsePattern } from "./formats.js";
import { gather, scatterSums } from "./indexed.js";
import { sameList, Triangle } from "./triangle.js";

/** A symmetric matrix, which is its own model and its own list of entries. */
export class SparseMatrix implements Model, SparseEntries {
  readonly n: number;

  constructor(
    readonly triangle: Triangle,
    readonly values: Float64Array = new Float64Array(triangle.columns.length),
  ) {
    this.n = triangle.n;
  }

  get sparse(): SparseEntries {
    return this;
  }

  get rows(): Int32Array {
    return this.triangle.rows;
  }

  get columns(): Int32Array {
    return this.triangle.columns;
  }

  multiply(v: Float64Array, out: Float64Array): Task<void> {
    const { values, n } = this;
    const { starts, columns } = this.triangle;
    for (let i = 0, k = 0; i < n; i++) {
      const own = v[i];
      let sum = 0;
      for (const last = starts[i + 1] - 1; k < last; k++) {
        const j = columns[k];
        const value = values[k];
        sum += value * v[j];
        out[j] += value * own;
      }
      out[i] = sum + values[k++] * own;
    }
    return done(undefined);
  }

  diagonal(): Float64Array {
    const diagonal = new Float64Array(this.n);
    const {
      values,
      triangle: { starts },
    } = this;
    for (let i = 0; i < diagonal.length; i++) diagonal[i] = values[starts[i + 1] - 1];
    return diagonal;
  }

  offDiagonalSums(): Float64Array {
    const { starts, columns } = this.triangle;
    const sums = new Float64Array(this.n);
    for (let i = 0; i < this.n; i++) {
      for (let k = starts[i]; k < starts[i + 1] - 1; k++) {
        sums[i] += Math.abs(this.values[k]);
        sums[columns[k]] += Math.abs(this.values[k]);
      }
    }
    return sums;
  }

  select({ indices, scale }: Selection): SparseMatrix {
    const part = new SparseMatrix(indices ? this.triangle.part(indices) : this.triangle);
    const { values } = part;
    const entries = indices && part.triangle.origin?.entries;
    if (entries) gather(this.values, entries, values);
    else values.set(this.values);
    if (scale) part.#rescale(indices ? gather(scale, indices, new Float64Array(part.n)) : scale);
    return part;
  }

  #rescale(scale: Float64Array): void {
    const { values, n } = this;
    const { starts, columns } = this.triangle;
    for (let i = 0, k = 0; i < n; i++) for (; k < starts[i + 1]; k++) values[k] *= scale[i] * scale[columns[k]];
  }
}

/** Turns lists of entries into matrices, which share one triangle for as long as it holds every entry. */
export class Assembler {
  #last?: { pattern: SparsePattern; triangle: Triangle; entries: Int32Array };

  /** `owner` is named in errors. */
  constructor(private readonly owner: string) {}

  assemble(n: number, given: SparseEntries): SparseMatrix {
    let last = this.#last?.triangle.n === n ? this.#last : undefined;
    if (!last || !sameList(last.pattern.rows, given.rows) || !sameList(last.pattern.columns, given.columns)) {
      const pattern = readPattern(this.owner, n, given);
      const entries = last?.triangle.locate(pattern);
      const triangle = last && entries ? last.triangle : Triangle.of(n, pattern);
      last = this.#last = { pattern, triangle, entries: entries ?? (triangle.locate(pattern) as Int32Array) };
    }
    const { entries, triangle } = last;
    return new SparseMatrix(triangle, scatterSums(given.values, entries, new Float64Array(triangle.columns.length)));
  }

  /** The matrix of a subproblem whose model has entries, sparse or dense. */
  matrixOf({ model: { n, sparse, dense }, geometry }: Subproblem): SparseMatrix {
    if (!geometry && sparse) return sparse instanceof SparseMatrix ? sparse : this.assemble(n, sparse);
    if (geometry || !dense) {
      throw new TypeError(`${this.owner} needs a sparse or dense matrix, and this subproblem has only products.`);
    }
    const { rows, columns } = packedPattern(n);
    const values = new Float64Array(rows.length).map((_, k) => dense[rows[k] * n + columns[k]]);
    return this.assemble(n, { rows, columns, values });
  }
}
