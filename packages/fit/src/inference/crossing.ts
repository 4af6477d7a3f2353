// Walks outwards along a curve that starts at height zero, to where it first reaches a given height.
import type { Work } from "../evaluation/work.js";

/** A point of the curve, with what it takes to go on from there. */
export interface Station<State> {
  readonly distance: number;
  /** Infinity where the curve does not exist. */
  readonly height: number;
  readonly state: State;
}

export interface Walk<State> {
  readonly origin: State;
  readonly target: number;
  readonly firstStep: number;
  /** The greatest distance allowed, which may be Infinity. */
  readonly room: number;
  /** Finds the curve at a distance, from the furthest station below the target and the one before that. */
  visit(distance: number, inner: Station<State>, before?: Station<State>): Work<Omit<Station<State>, "distance">>;
}

/** The height is matched to this fraction, which is finer than any interval is quoted. */
const TOLERANCE = 1e-6;
/** A bracket this narrow, relative to its distance, holds a jump or an edge of the curve and no smooth crossing. */
const NARROW = 1e-10;
/** Each station starts from the last, so the distance grows at most by this factor at a time. */
const GROWTH = 3;
/** Aiming this much beyond the target makes a straight curve cross it with the next step. */
const OVERSHOOT = 1.02;
/** A curve that stays low for this many first steps is taken to stay low for ever. */
const FAR = 1e9;
/** Enough to go that far and then to halve a bracket until it is narrow. */
const MAX_VISITS = 120;

/** The distance of the crossing. It is `room` if there is none, and NaN if the search cannot pin it down. */
export function* findCrossing<State>(walk: Walk<State>): Work<number> {
  const { target, firstStep, room } = walk;
  let inner: Station<State> = { distance: 0, height: 0, state: walk.origin };
  let before: Station<State> | undefined;
  let outer: Station<State> | undefined;
  let [distance, width] = [Math.min(firstStep, room), Infinity];
  for (let visits = 0; visits < MAX_VISITS; visits++) {
    const station: Station<State> = { distance, ...(yield* walk.visit(distance, inner, before)) };
    if (Math.abs(station.height / target - 1) <= TOLERANCE) return distance;
    if (station.height < target) {
      if (distance === room || (distance > FAR * firstStep && room === Infinity)) return room;
      [before, inner] = [inner, station];
      if (distance === outer?.distance) outer = undefined;
    } else if (distance === outer?.distance) return inner.distance;
    else outer = station;

    if (!outer) {
      const aim = secant(before ?? inner, inner, OVERSHOOT * target);
      distance = Math.min(aim > distance ? aim : Infinity, GROWTH * distance, room);
      width = Infinity;
      continue;
    }
    const last = width;
    width = outer.distance - inner.distance;
    // A visit from afar may have ended in a poor local optimum, so the outer end is tried again from close by.
    if (width <= NARROW * Math.max(outer.distance, firstStep)) distance = outer.distance;
    else distance = between(inner, outer, target, width > last / 2 && visits % 3 === 0);
  }
  return NaN;
}

function secant(first: Station<unknown>, second: Station<unknown>, height: number): number {
  const slope = (second.height - first.height) / (second.distance - first.distance);
  return first.distance + (height - first.height) / slope;
}

/** Interpolates, or halves the bracket where the curve is not finite or interpolation is `slow` to narrow it. */
function between(inner: Station<unknown>, outer: Station<unknown>, target: number, slow: boolean): number {
  const aim = secant(inner, outer, target);
  return !slow && aim > inner.distance && aim < outer.distance ? aim : (inner.distance + outer.distance) / 2;
}
