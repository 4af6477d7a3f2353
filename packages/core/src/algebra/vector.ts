// The loops are unrolled, since V8 checks each array again on every turn. Most do the odd entries first: V8 may
// compile a long loop before it has seen the code after it, and then falls back to its interpreter on every call.
import type { LinAlg, VectorStore } from "./linalg.js";

/** Entries of a long vector for each call of a kernel. V8 has then seen a whole call before it compiles the loop. */
const PIECE = 1024;

/** `aᵀb` */
export function dot(a: Float64Array, b: Float64Array): number {
  if (a.length <= PIECE) return dotOver(a, b, 0, a.length);
  let sum = 0;
  for (let from = 0; from < a.length; from += PIECE) sum += dotOver(a, b, from, Math.min(from + PIECE, a.length));
  return sum;
}

function dotOver(a: Float64Array, b: Float64Array, from: number, to: number): number {
  // Separate sums let the processor overlap the additions.
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  let i = from;
  for (const end = to - 3; i < end; i += 4) {
    s0 += a[i] * b[i];
    s1 += a[i + 1] * b[i + 1];
    s2 += a[i + 2] * b[i + 2];
    s3 += a[i + 3] * b[i + 3];
  }
  for (; i < to; i++) s0 += a[i] * b[i];
  return s0 + s1 + (s2 + s3);
}

/** The largest absolute component, or NaN if there is one. */
export function maxNorm(v: Float64Array): number {
  let largest = 0;
  let i = 0;
  for (; i < v.length % 4; i++) largest = Math.max(largest, Math.abs(v[i]));
  for (const end = v.length; i < end; i += 4) {
    const a = Math.abs(v[i]);
    const b = Math.abs(v[i + 1]);
    const c = Math.abs(v[i + 2]);
    const d = Math.abs(v[i + 3]);
    if (!(a <= largest && b <= largest && c <= largest && d <= largest)) largest = Math.max(largest, a, b, c, d);
  }
  return largest;
}

/** Whether the largest entry is more than `ratio` times another that is not zero. */
export function isGraded(v: Float64Array, ratio: number): boolean {
  const largest = maxNorm(v);
  for (let i = 0; i < v.length; i++) if (v[i] !== 0 && ratio * Math.abs(v[i]) < largest) return true;
  return false;
}

function sumOver(v: Float64Array, from: number, to: number): number {
  let sum = 0;
  let i = from;
  for (const end = to - 3; i < end; i += 4) sum += v[i] + v[i + 1] + (v[i + 2] + v[i + 3]);
  for (; i < to; i++) sum += v[i];
  return sum;
}

/** Whether every entry is finite. Their sum tells sooner, unless it overflows. */
export function allFinite(v: Float64Array): boolean {
  let sum = 0;
  for (let from = 0; from < v.length; from += PIECE) sum += sumOver(v, from, Math.min(from + PIECE, v.length));
  return Number.isFinite(sum) || maxNorm(v) < Infinity;
}

/** The largest absolute component of `a − b`, both finite. */
export function maxDistance(a: Float64Array, b: Float64Array): number {
  let i = a.length % 2;
  let largest = i > 0 ? Math.abs(a[0] - b[0]) : 0;
  for (const end = a.length; i < end; i += 2) {
    const p = Math.abs(a[i] - b[i]);
    const q = Math.abs(a[i + 1] - b[i + 1]);
    if (p > largest || q > largest) largest = Math.max(p, q);
  }
  return largest;
}

/** The Euclidean norm, free of overflow and underflow. */
export function norm(v: Float64Array): number {
  const squares = dot(v, v);
  if (squares > 1e-280 && squares < 1e280) return Math.sqrt(squares);
  const largest = maxNorm(v);
  if (!(largest > 0 && largest < Infinity)) return largest;
  return largest * Math.sqrt(v.reduce((sum, value) => sum + (value / largest) ** 2, 0));
}

/** `out = a + factor·b`; `out` may be `a` or `b`. */
export function addScaled(a: Float64Array, factor: number, b: Float64Array, out: Float64Array): Float64Array {
  let i = 0;
  for (; i < out.length % 4; i++) out[i] = a[i] + factor * b[i];
  for (const end = out.length; i < end; i += 4) {
    out[i] = a[i] + factor * b[i];
    out[i + 1] = a[i + 1] + factor * b[i + 1];
    out[i + 2] = a[i + 2] + factor * b[i + 2];
    out[i + 3] = a[i + 3] + factor * b[i + 3];
  }
  return out;
}

/** `out = factor·v`; `out` may be `v`. */
export function scaled(factor: number, v: Float64Array, out: Float64Array): Float64Array {
  let i = 0;
  for (; i < out.length % 4; i++) out[i] = factor * v[i];
  for (const end = out.length; i < end; i += 4) {
    out[i] = factor * v[i];
    out[i + 1] = factor * v[i + 1];
    out[i + 2] = factor * v[i + 2];
    out[i + 3] = factor * v[i + 3];
  }
  return out;
}

/** The units that make each entry of a diagonal 1, after `floor` is added to it. `unset` stands for an entry of zero. */
export function unitsOf(diagonal: Float64Array, unset = 0, floor = 0): Float64Array {
  const units = new Float64Array(diagonal.length);
  for (let k = 0; k < units.length; k++) units[k] = 1 / Math.sqrt((Math.abs(diagonal[k]) || unset) + floor);
  return units;
}

/** The backend's own `store`, or the same on ordinary arrays. */
export function vectorStore(linalg: LinAlg, n: number, count: number): VectorStore {
  return (
    linalg.store?.(n, count) ?? {
      allocate: () => new Float64Array(n),
      dots: (columns, v) => columns.map((column) => dot(column, v)),
      combine(columns, weights, out, other) {
        const plain = weights[0] === 1 && columns.length > 1;
        let sum = plain ? columns[0] : scaled(weights[0], columns[0], out);
        for (let k = 1; k < columns.length; k++) sum = addScaled(sum, weights[k], columns[k], out);
        return other ? dot(other, out) : 0;
      },
    }
  );
}

/** Fills `out` with the same pseudo-random numbers in (−1, 1) every time. */
export function fillRandom(out: Float64Array): Float64Array {
  // Marsaglia's xorshift.
  let state = 0x2545f491;
  for (let i = 0; i < out.length; i++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    out[i] = state / 2 ** 31;
  }
  return out;
}
