// Products with a small matrix that is kept by columns, and the Gram matrix of some rows of a tall one.
import { addScaled, dot } from "@arcopt/core";

/** `Vᵀv` */
export function project(columns: readonly Float64Array[], v: Float64Array): Float64Array {
  const out = new Float64Array(columns.length);
  for (let k = 0; k < out.length; k++) out[k] = dot(columns[k], v);
  return out;
}

/** `out += Vw` */
export function accumulate(columns: readonly Float64Array[], weights: Float64Array, out: Float64Array): void {
  for (const [k, column] of columns.entries()) addScaled(out, weights[k], column, out);
}

const BLOCK = 256;

/** The rows of `VᵀV`, for the given rows of `V`. */
export function gramOf(columns: readonly Float64Array[], indices: Int32Array): Float64Array[] {
  const gram = columns.map(() => new Float64Array(columns.length));
  const room = columns.map(() => new Float64Array(Math.min(BLOCK, indices.length)));
  for (let first = 0; first < indices.length; first += BLOCK) {
    const count = Math.min(BLOCK, indices.length - first);
    const block: Float64Array[] = [];
    for (const [k, column] of columns.entries()) {
      const part = room[k].subarray(0, count);
      for (let i = 0; i < count; i++) part[i] = column[indices[first + i]];
      block.push(part);
      const sums = project(block, part);
      for (let j = 0; j <= k; j++) gram[k][j] = gram[j][k] += sums[j];
    }
  }
  return gram;
}
