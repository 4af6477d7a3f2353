// Measures the noise in a function from its values near one point.

import { dot, fillRandom, norm } from "../../algebra/vector.js";
import type { Box } from "../../step/domain.js";
import type { Sampler, Work } from "./line.js";

/** Where a rung samples its stretch of the line. Even spacing could fall in step with a rounding. */
const PLACES = [0.21, 0.33, 0.49, 0.62, 0.83, 1];
/** Each rung is this many times as long as the one below. */
export const RUNG = 20;
/** Over a rung that is `RUNG` times as long, the error of a parabola grows at least `RUNG`-fold. Noise stays the same. */
const SAME = 5;

/** Above the lowest rungs, noise counts only beside a change across the rung that is this many times as large. */
const TREND = 10;

/** The standard deviation of `count` more values at `x` and the known ones. It is 0 unless the function is random. */
export function* scatter<Ask>(
  sampler: Sampler<Ask, number>,
  x: Float64Array,
  known: readonly number[],
  count: number,
): Work<Ask, number> {
  const fresh = yield* sampler.together(count, () => sampler.at(x.slice()));
  const rises = Float64Array.from([...known, ...fresh].filter(Number.isFinite), (value) => value - known[0]);
  const mean = rises.reduce((sum, rise) => sum + rise, 0) / rises.length;
  return norm(rises.map((rise) => rise - mean)) / Math.sqrt(rises.length - 1) || 0;
}

/** The points on a ray from `x` that favours no variable, and heads into the box. `steps` is its length in each. */
export function rayFrom(x: Float64Array, steps: Float64Array, box?: Box): (t: number) => Float64Array {
  const direction = fillRandom(new Float64Array(x.length)).map((random, i) => {
    const step = (steps[i] * (Math.sign(random) + random)) / 2;
    if (!box) return step;
    return box.upper[i] - x[i] > x[i] - box.lower[i] ? Math.abs(step) : -Math.abs(step);
  });
  return (t) =>
    x.map((value, i) => {
      const moved = value + t * direction[i];
      return box ? Math.min(Math.max(moved, box.lower[i]), box.upper[i]) : moved;
    });
}

/** The standard deviation of values at `PLACES` about the parabola that fits them best. */
function misfit(values: readonly number[]): number {
  const rest = Float64Array.from(values, (value) => value - values[0]);
  const basis: Float64Array[] = [];
  const remove = (v: Float64Array): Float64Array => {
    for (const unit of basis) {
      const share = dot(unit, v);
      for (let k = 0; k < v.length; k++) v[k] -= share * unit[k];
    }
    return v;
  };
  for (let power = 0; power <= 2; power++) {
    const column = remove(Float64Array.from(PLACES, (t) => t ** power));
    const length = norm(column);
    basis.push(column.map((entry) => entry / length));
  }
  return norm(remove(rest)) / Math.sqrt(PLACES.length - basis.length);
}

/** What a search for noise may take for granted, and how far it goes. */
export interface Ladder {
  /** The function at the ray's start. */
  readonly f: number;
  /** Noise up to this size is known already. */
  readonly known: number;
  /** The most noise that is credible above a rung on which the function is smooth. */
  readonly most: number;
  readonly rungs: number;
  /** Whether to go on above a rung on which the function is smooth. */
  readonly thorough: boolean;
}

/**
 * The size of noise that is the same at each call, as from a float32 or an ODE solver, or 0 if there is none. After Moré
 * and Wild (2011), it is what a parabola leaves unexplained on a short stretch. It counts only if two separate stretches
 * of different lengths agree on it, which a kink, a single jump or a smooth function cannot bring about.
 */
export function* roughness<Ask>(
  sampler: Sampler<Ask, number>,
  ray: (t: number) => Float64Array,
  { f, known, most, rungs, thorough }: Ladder,
): Work<Ask, number> {
  let [below, limit] = [0, Infinity];
  for (let rung = 0, length = 1; rung < rungs || (rung === rungs && below > 0); rung++, length *= RUNG) {
    const last = yield* sampler.at(ray(length));
    if (last === f) continue;
    const values = yield* sampler.together(PLACES.length - 1, (k) => sampler.at(ray(PLACES[k] * length)));
    const error = misfit([...values, last]);
    if (!Number.isFinite(error)) return 0;
    // Further out, a function that swings or levels off fits no parabola either. But then it has no trend to speak of.
    const credible = rung === 1 || (error < limit && Math.abs(last - values[0]) > TREND * error);
    if (credible && error < SAME * below && below < SAME * error) return Math.hypot(error, below) / Math.SQRT2;
    below = error > (thorough ? 1 : SAME) * known ? error : 0;
    if (below > 0 || new Set([f, last, ...values]).size <= 3) continue;
    if (!thorough) return 0;
    limit = most;
  }
  return 0;
}
