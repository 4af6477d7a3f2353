// The eigenvalues of diag(poles) + zzᵀ are the roots of f(λ) = 1 + Σ zⱼ² / (poleⱼ − λ), one above each pole.
// A root is kept as its offset from the nearer pole, so that every difference poleⱼ − λ is accurate.
import { at, get, set } from "./memory";
import { addProduct, sum } from "./simd";

/** Interpolation needs about five; the rest leave room for bisection. */
const MAX_STEPS = 200;

/** The second result of `sumTerms`. */
let slope: f64 = 0;

/** The sum of the terms `from ≤ j < to` of `f(origin + offset)`; its derivative is left in `slope`. */
function sumTerms(poles: usize, z: usize, from: i32, to: i32, origin: f64, offset: f64): f64 {
  const origins = f64x2.splat(origin);
  const offsets = f64x2.splat(offset);
  let values = f64x2.splat(0);
  let slopes = values;
  let j = from;
  for (; j + 1 < to; j += 2) {
    const weights = v128.load(at(z, j));
    const ratios = f64x2.div(weights, f64x2.sub(f64x2.sub(v128.load(at(poles, j)), origins), offsets));
    values = addProduct(values, ratios, weights);
    slopes = addProduct(slopes, ratios, ratios);
  }
  slope = sum(slopes);
  if (j === to) return sum(values);
  const ratio = get(z, j) / (get(poles, j) - origin - offset);
  slope += ratio * ratio;
  return sum(values) + ratio * get(z, j);
}

/** The root of `c − p/t + q/(gap − t)` between 0 and `gap`, or else the one `outside`, free of cancellation. */
function modelRoot(c: f64, p: f64, q: f64, gap: f64, outside: bool): f64 {
  const b = c * gap + p + q;
  const e = c * gap - p + q;
  const radical = sqrt(e * e + 4 * p * q);
  const signed = outside ? -radical : radical;
  return b * signed > 0 ? (2 * p * gap) / (b + signed) : (b - signed) / (2 * c);
}

/**
 * Finds root `k` as `origins[k] + offsets[k]`, for ascending poles and `‖z‖² ≤ reach`. Each step fits one pole to the
 * terms on either side of the root (R.-C. Li's "middle way"), inside a bracket.
 */
export function findRoot(poles: usize, z: usize, count: i32, reach: f64, k: i32, origins: usize, offsets: usize): void {
  const outside = k === count - 1;
  const split = outside ? k : k + 1;
  let origin = get(poles, k);
  let gap = count > 1 ? get(poles, outside ? k - 1 : k + 1) - origin : -1;
  let lower: f64 = 0;
  let upper = outside ? 2 * reach : gap;
  let offset = upper / 2;
  for (let step = 0; step < MAX_STEPS; step++) {
    const left = sumTerms(poles, z, 0, split, origin, offset);
    const leftSlope = slope;
    const right = sumTerms(poles, z, split, count, origin, offset);
    const rightSlope = slope;
    const f = 1 + left + right;
    if (abs(f) <= 2 * f64.EPSILON * (1 + abs(left) + abs(right))) break;
    if (step === 0 && f < 0 && !outside) {
      // The root lies in the upper half of its interval.
      origin = get(poles, k + 1);
      offset = -offset;
      gap = -gap;
      upper = 0;
    }
    if (f < 0) lower = offset;
    else upper = offset;
    const near = (gap > 0 ? leftSlope : rightSlope) * offset;
    const far = (gap > 0 ? rightSlope : leftSlope) * (gap - offset);
    let next = modelRoot(f + near - far, near * offset, far * (gap - offset), gap, outside);
    if (abs(next - offset) <= 2 * f64.EPSILON * abs(offset)) break;
    if (!(lower < next && next < upper)) next = (lower + upper) / 2;
    if (next === lower || next === upper) break;
    offset = next;
  }
  set(origins, k, origin);
  set(offsets, k, offset);
}

/**
 * Replaces `z` by the vector for which the computed roots are exact. That makes the eigenvectors orthogonal however
 * close the roots are (Gu and Eisenstat, 1995).
 */
export function refitWeights(poles: usize, z: usize, count: i32, origins: usize, offsets: usize): void {
  for (let j = 0; j < count; j++) {
    const pole = get(poles, j);
    let square = get(origins, j) - pole + get(offsets, j);
    for (let k = 0; k < count; k++) {
      if (k !== j) square *= (get(origins, k) - pole + get(offsets, k)) / (get(poles, k) - pole);
    }
    set(z, j, copysign(sqrt(square), get(z, j)));
  }
}

/** Writes the unit eigenvectors of two neighbouring roots into two lanes of an interleaved panel. */
export function twoEigenvectors(poles: usize, z: usize, count: i32, origins: v128, offsets: v128, out: usize): void {
  let squares = f64x2.splat(0);
  for (let j = 0; j < count; j++) {
    const distances = f64x2.sub(f64x2.sub(v128.load64_splat(at(poles, j)), origins), offsets);
    const entries = f64x2.div(v128.load64_splat(at(z, j)), distances);
    squares = addProduct(squares, entries, entries);
    v128.store(at(out, 4 * j), entries);
  }
  const factors = f64x2.div(f64x2.splat(1), f64x2.sqrt(squares));
  for (let j = 0; j < count; j++) v128.store(at(out, 4 * j), f64x2.mul(v128.load(at(out, 4 * j)), factors));
}
