// The projection onto {lower ≤ s ≤ upper, A s = c}. It is clip(z + D²Aᵀy) for the y that maximizes a concave,
// piecewise quadratic dual, which a regularized Newton method finds: see Hager and Zhang (2016).
import { addScaled, type Box, dot, type LinAlg, maxNorm } from "@arcopt/core";
import { clip } from "./bounds.js";
import { Scratch } from "./region.js";

/** The iterations, beyond one for each row, that may pass without halving the residual. */
const PATIENCE = 40;

export class Projector {
  /** The `y` of the last projection. */
  readonly multipliers: Float64Array;
  readonly #scratch: Scratch<"clipped" | "direction" | number>;

  constructor(
    private readonly rows: Float64Array[],
    private readonly linalg: LinAlg,
  ) {
    this.multipliers = new Float64Array(rows.length);
    this.#scratch = new Scratch(rows[0].length);
  }

  /**
   * Adds `D²Aᵀy` to `z`, so that clipping it gives the projection; `c` is zero unless given. Returns what is left of
   * the residual relative to the terms in it, which is not small if the set is empty.
   */
  shift(z: Float64Array, box: Box, scale?: Float64Array, c?: ArrayLike<number>): number {
    const { rows, multipliers } = this;
    const [clipped, direction] = [this.#scratch.get("clipped"), this.#scratch.get("direction")];
    const residual = new Float64Array(rows.length);
    multipliers.fill(0);
    let [size, first, least, idle] = [0, 0, Infinity, 0];
    for (let iteration = 0; ; iteration++) {
      clipped.set(z);
      clip(clipped, box);
      let terms = 0;
      rows.forEach((row, k) => {
        residual[k] = (c?.[k] ?? 0) - dot(row, clipped);
        terms = Math.max(terms, absoluteDot(row, clipped));
      });
      const error = maxNorm(residual);
      size = Math.max(terms, iteration === 0 ? 0 : 1e-3 * first);
      first ||= error;
      if (error < 0.5 * least) [least, idle] = [error, 0];
      const relative = error === 0 ? 0 : error / (size || error);
      const stuck = ++idle > (relative < 1e-12 ? 3 : PATIENCE + rows.length);
      if (!(relative > 4 * Number.EPSILON) || stuck) return relative;

      const { newton, bend } = this.#newton(z, box, residual, Math.min(1e-6 * relative, 1e-6), scale);
      direction.fill(0);
      for (let k = 0; k < rows.length; k++) addScaled(direction, newton[k], rows[k], direction);
      const length = bestLength(z, direction, box, dot(newton, residual), bend, scale);
      if (!(length > 0 && length < Infinity)) return relative;
      for (let i = 0; i < z.length; i++) z[i] += length * direction[i] * (scale ? scale[i] * scale[i] : 1);
      addScaled(multipliers, length, newton, multipliers);
    }
  }

  /**
   * Solves with `A D² Aᵀ` over the variables that are not clipped. That is singular at a degenerate point, so it is
   * damped, and `bend` is the curvature that the damping adds along the solution.
   */
  #newton(z: Float64Array, box: Box, residual: Float64Array, damping: number, scale?: Float64Array) {
    const { rows, linalg } = this;
    const { lower, upper } = box;
    const m = rows.length;
    const gram = new Float64Array(m * m);
    const whole = new Float64Array(m);
    const parts = rows.map((row, k) => {
      const part = this.#scratch.get(k);
      let [count, squares] = [0, 0];
      for (let i = 0; i < z.length; i++) {
        const entry = scale ? row[i] * scale[i] : row[i];
        squares += entry * entry;
        if (z[i] >= lower[i] && z[i] <= upper[i] && lower[i] < upper[i]) part[count++] = entry;
      }
      whole[k] = squares;
      return part.subarray(0, count);
    });
    for (let k = 0; k < m; k++)
      for (let j = 0; j <= k; j++) gram[k * m + j] = gram[j * m + k] = dot(parts[k], parts[j]);
    for (let shift = Math.max(damping, 1e-14); ; shift *= 100) {
      const damped = gram.slice();
      for (let k = 0; k < m; k++) damped[k * m + k] += shift * whole[k];
      const factor = linalg.chol(damped, m);
      if (factor === undefined) continue;
      const newton = linalg.solve(factor, residual);
      return { newton, bend: shift * whole.reduce((sum, squares, k) => sum + squares * newton[k] ** 2, 0) };
    }
  }
}

/** `|a|ᵀ|b|`, the size of the terms of `aᵀb`. */
export function absoluteDot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += Math.abs(a[i] * b[i]);
  return sum;
}

/**
 * The length at which the damped dual stops rising: the root of a falling, piecewise linear function that starts at
 * `rise`. Without `bend`, a set that is empty by rounding alone would send it far off.
 */
function bestLength(
  z: Float64Array,
  direction: Float64Array,
  box: Box,
  rise: number,
  bend: number,
  scale?: Float64Array,
): number {
  const { lower, upper } = box;
  let [low, high, t] = [0, Infinity, 1];
  for (let iteration = 0; iteration < 100; iteration++) {
    // The function's value and slope at t, and the ends of that linear piece.
    let [value, slope, previous, next] = [rise - t * bend, bend, 0, Infinity];
    for (let i = 0; i < z.length; i++) {
      const d = direction[i];
      if (d === 0) continue;
      const speed = scale ? d * scale[i] * scale[i] : d;
      const enters = Math.max(((d > 0 ? lower[i] : upper[i]) - z[i]) / speed, 0);
      const leaves = ((d > 0 ? upper[i] : lower[i]) - z[i]) / speed;
      if (leaves <= enters) continue;
      if (t < enters) next = Math.min(next, enters);
      else if (t >= leaves) {
        value -= d * speed * (leaves - enters);
        previous = Math.max(previous, leaves);
      } else {
        value -= d * speed * (t - enters);
        slope += d * speed;
        previous = Math.max(previous, enters);
        next = Math.min(next, leaves);
      }
    }
    const root = t + value / slope;
    if (root >= previous && root <= next) return root;
    if (value > 0) low = next;
    else high = previous;
    if (low >= high) return high;
    t = root > low && root < high ? root : high < Infinity ? (low + high) / 2 : low;
  }
  return low;
}
