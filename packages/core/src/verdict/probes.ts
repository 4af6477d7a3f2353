// Asks the values of `f` about the directions in doubt.

import { dot, scaled } from "../algebra/vector.js";
import type { Task } from "../evaluation/task.js";
import type { StepRecord } from "../result/result.js";
import type { Run } from "../run/parts.js";
import type { Sizes } from "../run/sizes.js";
import { samenessOf } from "./decide.js";
import type { Doubt, Doubts } from "./doubts.js";
import type { Drift } from "./drift.js";
import type { Flatness, Levels } from "./evidence.js";
import { type Ray, rayOf, stepAlong } from "./ray.js";
import { tailOf } from "./tail.js";
import { alongAxis, confirms, FIRST, GROWTH, offAxis, retreat, type Walk, walk } from "./walk.js";

/** The caller's tolerance accepts whatever lies within so many of Newton's steps. That passes the minimum of x⁸. */
const TOLERATED_STEPS = 16;
/** Four times as far out as its lowest point, a parabola is well above where it began. */
const BEYOND = 4;
/** A rise of so many times what is level can be measured well. */
const VISIBLE = 30;
/** An `f` of exactly zero is often what is left of terms that cancel, and their rounding is this share of the gain. */
const CANCELLED = 1e-13;
/** Where `f` fades away, Newton's step is no longer than `x`. One of so many sizes shows a gentle slope instead. */
const GENTLE = 5;
/** A variable takes part in a direction if it moves by this share of the one that moves most, each in its own size. */
const SHARE = 0.05;

export const NOT_FLAT: Flatness = { constant: false, runaway: [], undetermined: [] };

export interface Search {
  readonly levels: Levels;
  /** Whether the caller's tolerance has accepted the gradient. */
  readonly tolerated: boolean;
  readonly drift: Drift;
}

/** What `f` does on both sides of one direction. */
interface Probe {
  /** Scaled so that a distance of 1 is the variables' size. */
  readonly direction: Float64Array;
  readonly variables: readonly number[];
  readonly flat: boolean;
  readonly signs: readonly number[];
  readonly sides: readonly Walk[];
  /** Whether `f` stays the same over a stretch, and whether it only fades into that stretch. */
  readonly level: boolean;
  readonly fading: boolean;
}

/** Stands for a side on which `f` falls no more than the caller's tolerance allows. */
const TOLERATED: Walk = { kind: "rises", distance: 0, rise: 0, level: 0 };

/** The variables that take part in a direction of relative length 1, and how many move at all. */
function partsOf(direction: Float64Array, x: Float64Array, sizes: Sizes): { variables: number[]; moving: number } {
  const parts = { variables: [] as number[], moving: 0 };
  for (let i = 0; i < x.length; i++) {
    if (direction[i] === 0) continue;
    parts.moving++;
    if (Math.abs(direction[i]) >= SHARE * sizes.of(i, x[i])) parts.variables.push(i);
  }
  return parts;
}

/**
 * Whether a fall is more than the slope that the caller's tolerance has accepted. It is if it is steeper than that
 * slope, as from a plateau, or if `f` does not come up again behind it, as on the way to infinity.
 */
function* exceedsTolerance(ray: Ray, { distance, rise }: Walk, slope: number, sameness: number): Task<boolean> {
  if (-rise > BEYOND * Math.abs(slope) * distance) return true;
  return ((yield* ray(BEYOND * distance)) ?? 0) < -sameness;
}

function* probe(run: Run, doubt: Doubt, { levels, tolerated }: Search, thorough: boolean): Task<Probe> {
  const sameness = samenessOf(levels);
  const { x, gradient } = run.point;
  const length = run.relativeLength(doubt.direction);
  const direction = scaled(1 / length, doubt.direction, doubt.direction);
  const { variables, moving } = partsOf(direction, x, run.homes.sizes);
  const axis = moving === 1;
  const [slope, curvature] = [dot(direction, gradient), doubt.curvature / length / length];
  // From values alone, a weak curvature and its slope may both be errors of the differences.
  const trusted = tolerated && !doubt.flat && curvature !== 0 && run.evaluator.offers.gradient;
  const accepted = trusted ? (TOLERATED_STEPS * Math.abs(slope)) / Math.abs(curvature) : 0;
  const single = (end: Walk): Probe => ({
    direction,
    variables,
    flat: doubt.flat,
    signs: [1],
    sides: [end],
    level: false,
    fading: false,
  });
  if (accepted > GENTLE * TOLERATED_STEPS) return single(TOLERATED);
  const growth = thorough ? GROWTH.thorough : tolerated ? GROWTH.tolerated : GROWTH.usual;
  const signs = slope > 0 ? [-1, 1] : [1, -1];
  const ways = signs.map((sign) => {
    const zero = (-sign * x[variables[0]]) / direction[variables[0]];
    const first = Math.max(FIRST, accepted);
    const predicted = (distance: number): number => distance * (sign * slope + (distance * curvature) / 2);
    return {
      predicted,
      ray: rayOf(run, direction, sign),
      distances: axis ? alongAxis(first, zero, growth) : offAxis(first),
    };
  });
  // Where rounding in a large `f` hides the first distances, one value further out may confirm the model.
  const visible = Math.sqrt((2 * VISIBLE * sameness) / curvature);
  if (visible > FIRST && visible < Infinity) {
    const rise = (yield* ways[0].ray(visible)) ?? Number.NaN;
    const end: Walk = { kind: "rises", distance: visible, rise, level: 0 };
    if (confirms(end, ways[0].predicted)) return single(end);
  }
  function* follow(k: number): Task<Walk> {
    const { ray, distances, predicted } = ways[k];
    const end = yield* walk(ray, distances, sameness);
    if (tolerated && end.kind === "falls" && !(yield* exceedsTolerance(ray, end, slope, sameness))) return TOLERATED;
    // A dip short of the first distance is within the caller's tolerance, unless there is no slope at all.
    if (end.kind !== "rises" || end.level > 0 || (tolerated && slope !== 0)) return end;
    return yield* retreat(ray, end, predicted, sameness);
  }
  const sides = [yield* follow(0)];
  // One side is enough if it confirms the model. So it is if the slope clearly leads that way, and `f` turns up.
  const sloped = !doubt.flat && Math.abs(slope) * FIRST > sameness && sides[0].kind === "rises";
  const settled = sloped || (sides[0].level === 0 && confirms(sides[0], ways[0].predicted));
  if (!settled && sides[0].kind !== "falls") sides.push(yield* follow(1));
  // A level stretch is no news if the model foretold its ends: then only rounding in a large `f` made it level.
  const level = sides.some((side) => side.level > 0) && !sides.every((side, k) => confirms(side, ways[k].predicted));
  let fading = false;
  for (const [k, end] of sides.entries()) {
    const { ray, distances } = ways[k];
    if (!level || end === TOLERATED || end.kind !== "rises" || sides.some(({ kind }) => kind === "falls")) continue;
    const tail = yield* tailOf(
      ray,
      end,
      distances.filter((each) => each > end.distance),
      levels,
    );
    if (typeof tail === "object") sides[k] = tail;
    // Far out, a term that has died may overflow. That says nothing about a minimum.
    if (tail === "power" && Number.isNaN(end.rise) && end.level > 0) sides[k] = { ...end, kind: "level" };
    fading ||= tail === "fading";
  }
  return { direction, variables, flat: doubt.flat, signs, sides, level, fading };
}

/** The lowest point that the probes found, in `run.trial`. */
function* lowest(run: Run, probes: readonly Probe[]): Task<StepRecord | undefined> {
  // Where `f` fades towards a bound, the minimum is on that bound, although rounding hides the difference.
  const ends = probes.flatMap(({ direction, signs, sides, fading }) =>
    sides
      .map((side, k) => ({ ...side, direction, distance: signs[k] * side.distance }))
      .filter(({ kind, level }) => kind === "falls" || (fading && kind === "bound" && level > 0)),
  );
  for (const { direction, distance } of ends.sort((a, b) => a.rise - b.rise)) {
    const exit = yield* stepAlong(run, direction, distance);
    if (exit) return exit;
  }
}

/** The variables of all these probes, ascending. */
function variablesOf(probes: readonly Probe[]): readonly number[] {
  if (probes.length < 2) return probes[0]?.variables ?? [];
  const all = Int32Array.from(([] as number[]).concat(...probes.map(({ variables }) => variables))).sort();
  const distinct: number[] = [];
  for (let k = 0; k < all.length; k++) if (k === 0 || all[k] !== all[k - 1]) distinct.push(all[k]);
  return distinct;
}

function flatnessOf(run: Run, probes: readonly Probe[], everywhere: boolean, drift: Drift): Flatness {
  const isSingle = ({ variables }: Probe): boolean => variables.length === 1;
  const fading = probes.filter(({ fading, sides }) => fading && !sides.some(({ kind }) => kind === "bound"));
  const fadingAlone = variablesOf(fading.filter(isSingle));
  // A combination adds no names if one of its variables fades by itself.
  const named = fading.filter((each) => isSingle(each) || !each.variables.some((i) => fadingAlone.includes(i)));
  // Probes cannot follow a curved valley, nor find the way back from very far out. There the path of the run decides.
  const valleys = variablesOf(probes.filter((each) => !isSingle(each) && each.flat));
  const lost = variablesOf(probes.filter((each) => isSingle(each) && each.sides.every(({ kind }) => kind === "level")));
  const drifting = valleys.concat(lost).filter((i) => drift.has(i));
  const { x } = run.point;
  const { box } = run.domain;
  const runaway = [...new Set([...variablesOf(named), ...drifting])].filter(
    (i) => !box || (x[i] !== box.lower[i] && x[i] !== box.upper[i] && box.upper[i] - box.lower[i] === Infinity),
  );
  return {
    constant: everywhere && probes.every(({ sides }) => sides.every(({ kind }) => kind !== "rises")),
    runaway: runaway.sort((a, b) => a - b),
    undetermined: [...variablesOf(probes.filter((each) => isSingle(each) && each.level))],
  };
}

/** Probes each direction both ways. Gives a step to a lower point if there is one, and else what the probes showed. */
export function* probeAll(
  run: Run,
  { directions, everywhere }: Doubts,
  search: Search,
): Task<{ exit?: StepRecord; flatness: Flatness }> {
  if (directions.length === 0) return { flatness: NOT_FLAT };
  const { f, noise, gain } = search.levels;
  const levels = f === 0 ? { ...search.levels, noise: Math.max(noise, CANCELLED * gain) } : search.levels;
  const probes = yield* run.evaluator.together(directions.length, (k) =>
    probe(run, directions[k], { ...search, levels }, everywhere),
  );
  return { exit: yield* lowest(run, probes), flatness: flatnessOf(run, probes, everywhere, search.drift) };
}
