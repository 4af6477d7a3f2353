// Tells how `f` leaves a stretch on which it is level. From a true minimum, such as a hinge or x⁴, it rises as a power
// of the distance. Where a term has died out, it rises as the tail of an exponential, and the stretch is level only
// through rounding. Take three heights, each a fixed factor above the last: a power reaches them at distances that
// spread out, and a tail at distances that do not.

import type { Task } from "../evaluation/task.js";
import { samenessOf } from "./decide.js";
import type { Levels } from "./evidence.js";
import type { Ray } from "./ray.js";
import type { Walk } from "./walk.js";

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
/** Each distance is found to this share of the wider gap between them. */
const PRECISION = 1 / 16;
/** This many bisections exhaust the digits of a double, with some to spare for telling the heights apart. */
const MOST_BISECTIONS = 80;

/** Either the kind of edge, or a lower point that turned up on the way. */
export type Tail = "power" | "fading" | Walk;

/** Goes on outwards until `f` has risen by `enough`. */
function* climb(ray: Ray, end: Walk, further: readonly number[], enough: number): Task<Walk> {
  let top = end;
  for (const distance of further) {
    if (!(top.rise < enough)) break;
    const rise = yield* ray(distance);
    if (rise === undefined || !(rise >= top.rise / 2)) break;
    top = { ...end, distance, rise };
  }
  return top;
}

/** The shape of the rise at the end of a walk. `further` are the distances beyond it. */
export function* tailOf(ray: Ray, end: Walk, further: readonly number[], levels: Levels): Task<Tail> {
  const sameness = samenessOf(levels);
  // The terms of `f` are about this large. A rise far beyond that, or an overflow, says nothing about their rounding.
  const terms = Math.max(Math.abs(levels.f), levels.gain);
  const top = yield* climb(ray, end, further, terms);
  const rise = Math.min(Number.isFinite(top.rise) ? top.rise : Number.MAX_VALUE, terms || Infinity);
  const bottom = Math.max(CLEARANCE * sameness, LEAST_SHARE * rise);
  const factor = Math.min(Math.sqrt(rise / HEADROOM / bottom), FACTOR.usual);
  // So slight a rise shows no shape, and is no evidence that anything has died out.
  if (factor < FACTOR.least) return "power";
  // The search for where `f` first rises at all would come upon any dip short of the tail.
  const heights = [sameness, bottom, bottom * factor, bottom * factor * factor];
  const brackets = heights.map((height) => ({ height, low: end.level, high: top.distance }));
  const [, inner, middle, outer] = brackets;
  for (let count = 0; count < MOST_BISECTIONS; count++) {
    const [narrow, wide] = [middle.high - inner.high, outer.high - middle.high];
    const { low, high } = brackets.reduce((a, b) => (b.high - b.low > a.high - a.low ? b : a));
    if (high - low < PRECISION * Math.max(narrow, wide))
      return wide >= factor ** (1 / HIGHEST_POWER) * narrow ? "power" : "fading";
    const distance = (low + high) / 2;
    if (distance === low || distance === high) break;
    const value = (yield* ray(distance)) ?? Number.NaN;
    if (value < -sameness) return { kind: "falls", distance, rise: value, level: 0 };
    for (const bracket of brackets) {
      if (distance > bracket.low && distance < bracket.high)
        bracket[value <= bracket.height ? "low" : "high"] = distance;
    }
  }
  // The three distances coincide, as they do at a jump.
  return "power";
}
