// Tells how `f` leaves a stretch on which it is level. From a true minimum, such as a hinge or x⁴, it rises as a power
// of the distance. Where a term has died out, it rises as the tail of an exponential, and the stretch is level only
// through rounding. Take three heights, each a fixed factor above the last: a power reaches them at distances that
// spread out, and a tail at distances that do not.

import type { Task } from "../evaluation/task.js";
import type { Ray, Walk } from "./walk.js";

/** The lowest height is this far above what counts as level, so that rounding does not blur where it is reached. */
const CLEARANCE = 30;
/** It is also at least this share of the rise that was seen, since cancellation within `f` may blur more. */
const LEAST_SHARE = 1e-12;
/** The factor between the heights. A smaller one is used where `f` rises too little, and below the least nothing shows. */
const FACTOR = { usual: 100, least: 3 } as const;
/** The top height stays this far below the highest rise seen, where `f` may be levelling off again. */
const HEADROOM = 4;
/** A rise as steep as a power above this is taken for a tail. */
const HIGHEST_POWER = 12;
/** Each distance is found to this share of its gap from the next. */
const PRECISION = 1 / 32;
/** This many bisections exhaust the digits of a double. */
const MOST_BISECTIONS = 60;

/** Either the kind of edge, or a lower point that turned up on the way. */
export type Tail = "power" | "fading" | Walk;

interface Bracket {
  low: number;
  high: number;
}

/** The shape of the rise at the end of a walk. `further` are the distances beyond it. */
export function* tailOf(ray: Ray, end: Walk, further: readonly number[], sameness: number): Task<Tail> {
  let { distance, rise } = end;
  let lower: Walk | undefined;
  const enough = CLEARANCE * sameness * FACTOR.usual ** 2 * HEADROOM;
  for (const next of further) {
    if (!(rise < enough)) break;
    const value = yield* ray(next);
    if (value === undefined || !(value > rise)) break;
    [distance, rise] = [next, value];
  }

  /** Narrows the distance at which `f` reaches a height, until it is well apart from `outer`. */
  function* reach(height: number, bracket: Bracket, outer: number): Task<Bracket> {
    let { low, high } = bracket;
    for (let count = 0; count < MOST_BISECTIONS && !lower && high - low > PRECISION * (outer - high); count++) {
      const middle = (low + high) / 2;
      const value = (yield* ray(middle)) ?? Number.NaN;
      if (value < -sameness) lower = { kind: "falls", distance: middle, rise: value, level: 0 };
      if (value <= height) low = middle;
      else high = middle;
    }
    return { low, high };
  }

  if (!Number.isFinite(rise)) return "power";
  const bottom = Math.max(CLEARANCE * sameness, LEAST_SHARE * rise);
  const factor = Math.min(Math.sqrt(rise / HEADROOM / bottom), FACTOR.usual);
  if (factor < FACTOR.least) return "fading";
  const rough = yield* reach(bottom * factor * factor, { low: end.level, high: distance }, distance);
  const middle = yield* reach(bottom * factor, { low: end.level, high: rough.high }, rough.high);
  const inner = yield* reach(bottom, { low: end.level, high: middle.high }, middle.high);
  // The top distance is needed more closely now that its gap from the middle one is known.
  const top = yield* reach(bottom * factor * factor, rough, 2 * rough.high - middle.high);
  if (lower) return lower;
  const [wide, narrow] = [top.high - middle.high, middle.high - inner.high];
  // At a jump all three distances coincide.
  const jump = inner.high - inner.low >= narrow;
  if (jump || wide >= factor ** (1 / HIGHEST_POWER) * narrow) return "power";
  // Short of a tail, `f` may dip before it rises.
  yield* reach(sameness, { low: end.level, high: inner.high }, inner.high + narrow);
  return lower ?? "fading";
}
