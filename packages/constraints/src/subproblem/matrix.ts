// Dense matrices as lists of rows, so that core's vector kernels serve them.
import { addScaled, maxNorm } from "@arcopt/core";
import { vector } from "./vectors.js";

export type Rows = Float64Array[];

/** Up to this many entries, the rows are made one by one. */
const SMALL = 400;

/** Views of the rows of a matrix that is flat by rows. */
export function rowsOf(flat: Float64Array, count: number, length: number): Rows {
  const rows: Rows = [];
  const { buffer, byteOffset } = flat;
  const stride = length * Float64Array.BYTES_PER_ELEMENT;
  for (let i = 0; i < count; i++) rows.push(new Float64Array(buffer, byteOffset + i * stride, length));
  return rows;
}

export function zeros(count: number, length: number): Rows {
  if (count * length > SMALL) return rowsOf(vector(count * length), count, length);
  const rows: Rows = [];
  for (let i = 0; i < count; i++) rows.push(vector(length));
  return rows;
}

export function largestEntry(matrix: Rows): number {
  return matrix.reduce((max, row) => Math.max(max, maxNorm(row)), 0);
}

/** Adds `Σ weights[k] · rows[k]`, over `from ≤ k < to`, to `out`. Four rows at a time share each pass over `out`. */
export function addRows(out: Float64Array, rows: Rows, weights: ArrayLike<number>, from = 0, to = rows.length): void {
  for (let k = from; k < to; ) {
    const p = weights[k];
    if (p === 0) k++;
    else if (k + 4 > to || weights[k + 1] === 0) addScaled(out, p, rows[k++], out);
    else {
      const a = rows[k];
      const b = rows[k + 1];
      const c = rows[k + 2];
      const d = rows[k + 3];
      const q = weights[k + 1];
      const r = weights[k + 2];
      const s = weights[k + 3];
      for (let j = 0; j < out.length; j++) out[j] += p * a[j] + q * b[j] + (r * c[j] + s * d[j]);
      k += 4;
    }
  }
}

/** `out = Av`, for a symmetric `A`. */
export function multiply(a: Rows, v: Float64Array, out: Float64Array): Float64Array {
  addRows(out.fill(0), a, v);
  return out;
}

export function transposed(rows: Rows): Rows {
  const columns = zeros(rows[0].length, rows.length);
  for (let i = 0; i < rows.length; i++) for (let j = 0; j < columns.length; j++) columns[j][i] = rows[i][j];
  return columns;
}
