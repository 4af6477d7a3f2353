// Walks away from the current point along one ray, and tells what `f` does there.

import type { Task } from "../evaluation/task.js";
import type { Ray } from "./ray.js";

export interface Walk {
  /**
   * - `falls`: `f` is lower at `distance`.
   * - `rises`: `f` is higher there, and no lower before.
   * - `bound`: `f` stays the same up to a bound, which `distance` reaches.
   * - `level`: `f` stays the same as far as it could be followed.
   */
  readonly kind: "falls" | "rises" | "bound" | "level";
  readonly distance: number;
  readonly rise: number;
  /** The longest distance up to which `f` was seen to stay the same. */
  readonly level: number;
}

/** Distances are in units of the variables' size. The first is long enough to show any curvature that is not flat. */
export const FIRST = 1e-3;
/** The factor between distances. Where `f` is constant in every direction, probes are all there is to go by. A caller who sets a tolerance has asked for less. */
export const GROWTH = { usual: 2, thorough: 1.15, tolerated: 4 } as const;
/** Distances grow by that factor up to here, where a well is likeliest. Beyond, they only make up for odd units, in long strides. */
const NEAR = 1e3;
const STRIDE = 1e3;
const FARTHEST = 1e15;
/** Rounding in a direction that is not an axis leads off its valley, so it is followed less far, and more coarsely. */
const OFF_AXIS = { farthest: 100, factor: 4 } as const;
/** A variable's scale may be far below its value, so the way to zero has distances that leave these shares of it. */
const TOWARDS_ZERO = { factor: 100, least: 1e-15 } as const;
/** Where the first distance already rises, shorter ones are tried, down to what a double can resolve. */
const RETREAT = 16;
const NEAREST = 1e-15;
/** A rise within this factor of the model's confirms the model, so that nothing lower hides at shorter distances. */
const AGREEMENT = 4;

function ladder(first: number, last: number, factor: number): number[] {
  const distances = [first];
  for (let distance = first * factor; distance <= last; distance *= distance < NEAR ? factor : STRIDE)
    distances.push(distance);
  return distances;
}

/** The distances of a walk along an axis, ascending. Its variable passes zero at the distance `zero`, if that is positive. */
export function alongAxis(first: number, zero: number, growth: number = GROWTH.usual): number[] {
  const { factor, least } = TOWARDS_ZERO;
  const distances = ladder(first, FARTHEST, growth);
  for (let left = 1 / factor; zero > 0 && left > least; left /= factor) distances.push(zero * (1 - left));
  return distances.filter((distance) => distance >= first).sort((a, b) => a - b);
}

export function offAxis(first: number): number[] {
  return ladder(first, OFF_AXIS.farthest, OFF_AXIS.factor);
}

/** Goes on from a lower point for as long as `f` keeps falling. */
function* descend(ray: Ray, distances: readonly number[], distance: number, rise: number): Task<Walk> {
  let best = { distance, rise };
  for (const further of distances.filter((each) => each > distance)) {
    const next = yield* ray(further);
    if (next === undefined || !(next < best.rise)) break;
    best = { distance: further, rise: next };
  }
  return { kind: "falls", level: 0, ...best };
}

/** Follows a ray outwards until `f` changes by more than `sameness`. */
export function* walk(ray: Ray, distances: readonly number[], sameness: number): Task<Walk> {
  let level = 0;
  for (const distance of distances) {
    const rise = yield* ray(distance);
    if (rise === undefined) return { kind: "bound", distance: level, rise: 0, level };
    if (rise < -sameness) return yield* descend(ray, distances, distance, rise);
    if (!(rise <= sameness)) return { kind: "rises", distance, rise, level };
    level = distance;
  }
  return { kind: "level", distance: level, rise: 0, level };
}

/** Whether a walk ended in the rise that the model predicts. */
export function confirms({ kind, distance, rise }: Walk, predicted: (distance: number) => number): boolean {
  return (
    kind === "rises" && rise > 0 && rise <= AGREEMENT * predicted(distance) && predicted(distance) <= AGREEMENT * rise
  );
}

/** Looks for a dip short of a first distance that rose. `predicted` is the model's rise at a distance. */
export function* retreat(ray: Ray, from: Walk, predicted: (distance: number) => number, sameness: number): Task<Walk> {
  let { distance, rise } = from;
  while (distance > NEAREST && !(rise <= AGREEMENT * predicted(distance))) {
    distance /= RETREAT;
    rise = (yield* ray(distance)) ?? 0;
    if (rise < -sameness) return yield* descend(ray, ladder(distance, from.distance, GROWTH.usual), distance, rise);
    if (rise <= sameness) break;
  }
  return from;
}
