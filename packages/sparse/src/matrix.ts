import { done, type Model, type Selection, type SparseEntries, type Subproblem, type Task } from "@arcopt/core";
import { packedPattern, readPattern, type SparsePattern } from "./formats.js";
import { gather, isIdentity, scatterSums } from "./indexed.js";
import { sameList } from "./lists.js";
import { multiply, offDiagonalSums, rescale } from "./rows.js";
import { Triangle } from "./triangle.js";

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
    multiply(this.triangle.starts, this.triangle.columns, this.values, v, out);
    return done(undefined);
  }

  diagonal(): Float64Array {
    return this.diagonalInto(new Float64Array(this.n));
  }

  diagonalInto(out: Float64Array): Float64Array {
    return gather(this.values, this.triangle.diagonals, out);
  }

  offDiagonalSums(): Float64Array {
    return offDiagonalSums(this.triangle.starts, this.triangle.columns, this.values, new Float64Array(this.n));
  }

  select({ indices, scale }: Selection): SparseMatrix {
    const part = new SparseMatrix(indices ? this.triangle.part(indices) : this.triangle);
    const { values } = part;
    const entries = indices && part.triangle.origin?.entries;
    if (entries) gather(this.values, entries, values);
    else values.set(this.values);
    if (scale) {
      const own = indices ? gather(scale, indices, new Float64Array(part.n)) : scale;
      rescale(part.triangle.starts, part.triangle.columns, values, own);
    }
    return part;
  }
}

/** Turns lists of entries into matrices, which share one triangle for as long as it holds every entry. */
export class Assembler {
  /** `entries` is absent if the pattern lists the triangle's entries in their own order. */
  #last?: { pattern: SparsePattern; triangle: Triangle; entries?: Int32Array };

  /** `owner` is named in errors. */
  constructor(private readonly owner: string) {}

  /** With `owned`, the matrix may take over the array of the values. */
  assemble(n: number, given: SparseEntries, owned = false): SparseMatrix {
    let last = this.#last?.triangle.n === n ? this.#last : undefined;
    if (!last || !sameList(last.pattern.rows, given.rows) || !sameList(last.pattern.columns, given.columns)) {
      const pattern = readPattern(this.owner, n, given);
      const located = last?.triangle.locate(pattern);
      const triangle = last && located ? last.triangle : Triangle.of(n, pattern);
      const entries = located ?? (triangle.locate(pattern) as Int32Array);
      const inOrder = entries.length === triangle.columns.length && isIdentity(entries);
      last = this.#last = { pattern, triangle, entries: inOrder ? undefined : entries };
    }
    const { entries, triangle } = last;
    const { values } = given;
    if (entries)
      return new SparseMatrix(triangle, scatterSums(values, entries, new Float64Array(triangle.columns.length)));
    return new SparseMatrix(triangle, owned && values instanceof Float64Array ? values : new Float64Array(values));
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
