// A search along a path by values alone. Where a gradient costs `n` values, a few more of them are well spent on
// finding the best length of each step.
import type { Task } from "@arcopt/core";

/** `f` along a path, less its value at the start. */
export interface Path {
  /** The slope at the start, which is negative. */
  readonly slope: number;
  /** The change that need not be real. */
  readonly noise: number;
  /** The rise at the length `t`. It is Infinity where `f` is not finite. */
  at(t: number): Task<number>;
}

export interface Place {
  readonly t: number;
  readonly rise: number;
}

/** A length that fails is cut to between these shares, and this many times at most. */
const CUT = { least: 0.1, most: 0.5, times: 10 } as const;
/** A length that succeeds is improved this many times at most. */
const IMPROVEMENTS = 6;
/** One improvement goes at most this many times as far. */
const STRETCH = 4;
/** A neighbour that is this many times further above the start than the best place is below it fits no parabola. */
const WALL = 10;
/** A fall of fewer times the noise than this is not worth improving. */
const ABOVE_NOISE = 10;

/** The slope and the curvature at `places[best]`, of the parabola through it and its neighbours. */
function parabolaAt(places: readonly Place[], best: number, slope: number): { slope: number; curvature: number } {
  const { t, rise } = places[best];
  const beyond = places[best + 1]?.rise < -WALL * rise ? places[best + 1] : undefined;
  const [first, second] = [places[best - 1], beyond ?? places[best - 2]];
  const chord = (other: Place): number => (other.rise - rise) / (other.t - t);
  const curvature = second
    ? (2 * (chord(first) - chord(second))) / (first.t - second.t)
    : (2 * (chord(first) - slope)) / t;
  return { slope: chord(first) - (curvature * (first.t - t)) / 2, curvature };
}

/** Cuts the length `t` until `f` falls by the share `enough` of what its slope promises. Gives every place tried. */
export function* backtrack(path: Path, first: number, enough: number): Task<Place[] | undefined> {
  const { slope, noise } = path;
  const places: Place[] = [];
  for (let t = first; places.length <= CUT.times; ) {
    const rise = yield* path.at(t);
    places.unshift({ t, rise });
    if (rise - noise <= enough * slope * t) return places;
    const vertex = (-slope * t) / (2 * (rise - slope * t));
    t *= Math.min(Math.max(vertex || 0, CUT.least), CUT.most);
  }
}

/** Goes on from the first of the places while a parabola promises to add the share `worth` to the fall. */
export function* improve(path: Path, tried: readonly Place[], worth: number): Task<Place> {
  const places = [{ t: 0, rise: 0 }, ...tried];
  let best = places[1];
  for (let count = 0; count < IMPROVEMENTS && -best.rise > ABOVE_NOISE * path.noise; count++) {
    const index = places.indexOf(best);
    const { slope, curvature } = parabolaAt(places, index, path.slope);
    const ahead = places[index + 1] ? CUT.most * (places[index + 1].t - best.t) : (STRETCH - 1) * best.t;
    const behind = (1 - CUT.least) * (best.t - places[index - 1].t);
    const move = Math.max(Math.min(curvature > 0 ? -slope / curvature : Infinity, ahead), -behind);
    const gain = -move * (slope + (curvature * move) / 2);
    if (!(gain > Math.max(-worth * best.rise, path.noise))) break;
    const place = { t: best.t + move, rise: yield* path.at(best.t + move) };
    // The path has met a bound, or `f` has levelled off.
    if (place.rise === best.rise) break;
    places.splice(move > 0 ? index + 1 : index, 0, place);
    if (place.rise < best.rise) best = place;
  }
  return best;
}
