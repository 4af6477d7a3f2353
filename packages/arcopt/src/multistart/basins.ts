// Recognizes a run that is heading for a minimum already found, so that it can be cut short.
import type { Point, Result } from "@arcopt/core";

/** A minimum, with the result of a run that converged to it. */
export interface Basin {
  result: Result;
  count: number;
}

/** A basin as it was when a wave of runs began. A later run may give it a slightly better result. */
export interface Known {
  readonly basin: Basin;
  readonly result: Result;
}

/** A run is cut short only within this share of the box's width from the minimum. */
const REACH = 0.1;
/** With constraints the slope of `f` is no evidence, so the run must come much closer. */
const CONSTRAINED_REACH = 0.003;
/** It must also be within this share of the way from that minimum to the next. */
const SHARE_OF_GAP = 0.25;
/**
 * In a quadratic bowl, the slope away from the minimum times the distance is twice the height above it, whatever the
 * units. Against a bound `f` may rise in a straight line, and then the factor is 1.
 */
const FACTOR = { least: 1.6, most: 2.4, leastOnBound: 0.9 };
/** So many accepted points in a row must fit the same bowl, each closer than the last, since one may fit by chance. */
const STREAK = 2;

/** The largest difference in any variable, as a share of its width. */
function distance(a: Float64Array, b: Float64Array, widths: Float64Array): number {
  return widths.reduce((most, width, i) => Math.max(most, Math.abs(a[i] - b[i]) / width), 0);
}

function fitsBowl({ x, f, gradient }: Point, minimum: Result): boolean {
  const height = f - minimum.f;
  const factor = x.reduce((sum, value, i) => sum + gradient[i] * (value - minimum.x[i]), 0) / height;
  const { lower = [], upper = [] } = minimum.activeBounds ?? {};
  const least = lower.length + upper.length > 0 ? FACTOR.leastOnBound : FACTOR.least;
  return height > 0 && factor >= least && factor <= FACTOR.most;
}

/** Makes a function that is shown each accepted point of one run, and names the basin once the run is surely in it. */
export function basinFinder(known: readonly Known[], widths: Float64Array): (point: Point) => Basin | undefined {
  const minima = known.map(({ result }) => result);
  let last = { index: -1, away: Infinity, streak: 0 };

  function isInside(point: Point, minimum: Result, away: number): boolean {
    const held = minimum.activeConstraints?.length;
    if (held ? away > CONSTRAINED_REACH : away > REACH || !fitsBowl(point, minimum)) return false;
    return minima.every((other) => other === minimum || away <= SHARE_OF_GAP * distance(other.x, minimum.x, widths));
  }

  return (point) => {
    const distances = minima.map(({ x }) => distance(point.x, x, widths));
    const away = distances.reduce((a, b) => Math.min(a, b), Infinity);
    const index = distances.indexOf(away);
    const before = index === last.index && away < last.away ? last.streak : 0;
    last = { index, away, streak: index >= 0 && isInside(point, minima[index], away) ? before + 1 : 0 };
    return last.streak >= STREAK ? known[index].basin : undefined;
  };
}
