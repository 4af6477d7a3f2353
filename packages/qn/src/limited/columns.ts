// Products with a tall matrix that is kept by columns. They are bound by memory, so each pass serves several columns.
import { addScaled, dot } from "@arcopt/core";

/** `Vᵀv` */
export function project(columns: readonly Float64Array[], v: Float64Array): Float64Array {
  const out = new Float64Array(columns.length);
  let k = 0;
  for (; k + 3 < columns.length; k += 4) dotFour(columns[k], columns[k + 1], columns[k + 2], columns[k + 3], v, out, k);
  for (; k < columns.length; k++) out[k] = dot(columns[k], v);
  return out;
}

type Vector = Float64Array;

function dotFour(a: Vector, b: Vector, c: Vector, d: Vector, v: Vector, out: Vector, at: number): void {
  let sa = 0;
  let sb = 0;
  let sc = 0;
  let sd = 0;
  for (let i = 0; i < v.length; i++) {
    const entry = v[i];
    sa += a[i] * entry;
    sb += b[i] * entry;
    sc += c[i] * entry;
    sd += d[i] * entry;
  }
  out.set([sa, sb, sc, sd], at);
}

/** `out += Vw` */
export function accumulate(columns: readonly Float64Array[], weights: Float64Array, out: Float64Array): void {
  let k = 0;
  for (; k + 3 < columns.length; k += 4)
    addFour(columns[k], columns[k + 1], columns[k + 2], columns[k + 3], weights, k, out);
  for (; k < columns.length; k++) addScaled(out, weights[k], columns[k], out);
}

function addFour(a: Vector, b: Vector, c: Vector, d: Vector, weights: Vector, at: number, out: Vector): void {
  const wa = weights[at];
  const wb = weights[at + 1];
  const wc = weights[at + 2];
  const wd = weights[at + 3];
  for (let i = 0; i < out.length; i++) out[i] += wa * a[i] + wb * b[i] + (wc * c[i] + wd * d[i]);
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
