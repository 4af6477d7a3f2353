// The arithmetic of a box.
import { type Box, checkValue, type Rule, toVector } from "@arcopt/core";

/** One number for every variable, or one for each. An infinite bound is no bound. */
export type Bound = number | ArrayLike<number>;

/** The test of `expand`'s rule, in a loop that is quick on a long array. */
function allBounds(bounds: Float64Array, none: number): boolean {
  for (let i = 0; i < bounds.length; i++) if (!Number.isFinite(bounds[i]) && bounds[i] !== none) return false;
  return true;
}

function expand(name: string, bound: Bound | undefined, n: number, none: number): Float64Array {
  const rule: Rule = {
    type: "number",
    expected: `a finite number or ${none}`,
    test: (value: number) => Number.isFinite(value) || value === none,
  };
  if (bound === undefined) return new Float64Array(n).fill(none);
  if (bound instanceof Float64Array && bound.length === n && allBounds(bound, none)) return new Float64Array(bound);
  if (typeof bound === "object") return toVector(name, bound, n, rule);
  checkValue(name, bound, rule);
  return new Float64Array(n).fill(bound);
}

/** The box of `n` variables. Crossed, NaN or wrong-length bounds are errors that name the index. */
export function validateBounds(n: number, lower?: Bound, upper?: Bound): Box {
  const box = { lower: expand("lower", lower, n, -Infinity), upper: expand("upper", upper, n, Infinity) };
  const i = firstCrossed(box.lower, box.upper);
  if (i >= 0) throw new RangeError(`lower[${i}] (${box.lower[i]}) is above upper[${i}] (${box.upper[i]}).`);
  return box;
}

function firstCrossed(lower: Float64Array, upper: Float64Array): number {
  for (let i = 0; i < lower.length; i++) if (lower[i] > upper[i]) return i;
  return -1;
}

/** How many variables the box does not fix. */
export function countMovable({ lower, upper }: Box): number {
  let count = 0;
  for (let i = 0; i < lower.length; i++) if (lower[i] < upper[i]) count++;
  return count;
}

/** Moves `x` into the box, in place, and says whether it was outside. */
export function clip(x: Float64Array, { lower, upper }: Box): boolean {
  let outside = false;
  for (let i = 0; i < x.length; i++) {
    if (!(x[i] < lower[i] || x[i] > upper[i])) continue;
    x[i] = x[i] < lower[i] ? lower[i] : upper[i];
    outside = true;
  }
  return outside;
}

/** The point of the box that is nearest to `x`. */
export function projectToBox(x: ArrayLike<number>, lower?: Bound, upper?: Bound): Float64Array {
  const point = toVector("x", x);
  clip(point, validateBounds(point.length, lower, upper));
  return point;
}

/** Writes the projection of `x + length·step`, and says whether the box cut it. */
export function advance(box: Box, x: Float64Array, step: Float64Array, length: number, out: Float64Array): boolean {
  const { lower, upper } = box;
  let cut = false;
  for (let i = 0; i < x.length; i++) {
    // The step is compared with the room, since x + (lower − x) need not round to lower.
    const change = length * step[i];
    const below = lower[i] - x[i];
    const above = upper[i] - x[i];
    if (change <= below || change >= above) {
      if (change < below || change > above) cut = true;
      out[i] = change <= below ? lower[i] : upper[i];
    } else out[i] = x[i] + change;
  }
  return cut;
}

/** The largest length, up to 1, at which `x + length·step` is in the box. */
export function feasibleLength({ lower, upper }: Box, x: Float64Array, step: Float64Array): number {
  let length = 1;
  for (let i = 0; i < x.length; i++) {
    const room = (step[i] < 0 ? lower[i] : upper[i]) - x[i];
    if (step[i] !== 0 && Math.abs(room) !== Infinity) length = Math.min(length, room / step[i]);
  }
  return length;
}

/** A length just beyond `feasibleLength`, so that the projection lands on the bound in spite of rounding. */
export const OVERSHOOT = 1 + 4 * Number.EPSILON;

export interface TruncatedStep {
  /** The step that was taken. */
  step: Float64Array;
  /** The point that it leads to. The variable that stopped it equals its bound. */
  x: Float64Array;
  /** The part of the proposed step that was taken, from 0 to 1. */
  fraction: number;
}

/** Shortens a step from `x` so that it ends at the first bound that it meets. */
export function truncateStep(
  x: ArrayLike<number>,
  step: ArrayLike<number>,
  lower?: Bound,
  upper?: Bound,
): TruncatedStep {
  const from = toVector("x", x);
  const proposed = toVector("step", step, from.length);
  const box = validateBounds(from.length, lower, upper);
  const i = from.findIndex((value, j) => value < box.lower[j] || value > box.upper[j]);
  if (i >= 0) throw new RangeError(`x[${i}] (${from[i]}) is outside its bounds. Use projectToBox first.`);
  const fraction = feasibleLength(box, from, proposed);
  const to = from.map((value, j) => {
    const bound = proposed[j] < 0 ? box.lower[j] : box.upper[j];
    return (bound - value) / proposed[j] === fraction ? bound : value + fraction * proposed[j];
  });
  clip(to, box);
  return { step: to.map((value, j) => value - from[j]), x: to, fraction };
}

/** Whether variable `i` is on a bound that a descent along `slope` would cross. */
export function isHeld({ lower, upper }: Box, i: number, value: number, slope: number): boolean {
  return value === lower[i] ? slope > 0 || value === upper[i] : value === upper[i] && slope < 0;
}

/** Writes 1 for each variable that is held, and 0 for the others. Says whether one that was held now has a slope inwards. */
export function markHeld(box: Box, x: Float64Array, slopes: Float64Array, held: Uint8Array): boolean {
  const { lower, upper } = box;
  let released = false;
  for (let i = 0; i < x.length; i++) {
    const holds = (x[i] === lower[i] || x[i] === upper[i]) && isHeld(box, i, x[i], slopes[i]);
    if (!holds && held[i] === 1 && slopes[i] !== 0) released = true;
    held[i] = holds ? 1 : 0;
  }
  return released;
}

/**
 * The largest slope that no bound holds. A bound counts only once it is reached, so the measure has the units of the
 * gradient however small the box is.
 */
export function steepest(box: Box, x: Float64Array, slopes: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) {
    // Few slopes are the largest so far, so few need the test of the bounds.
    const size = Math.abs(slopes[i]);
    if (!(size <= largest) && !isHeld(box, i, x[i], slopes[i])) largest = Math.max(largest, size);
  }
  return largest;
}
