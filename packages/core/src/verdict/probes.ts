// Asks the values of `f` about the directions in doubt.

import { allFinite, dot, norm, scaled } from "../algebra/vector.js";
import type { Task } from "../evaluation/task.js";
import type { StepRecord } from "../result/result.js";
import type { Run } from "../run/parts.js";
import type { Doubt, Doubts } from "./doubts.js";
import { escapeRecord } from "./escape.js";
import type { Flatness } from "./evidence.js";
import { tailOf } from "./tail.js";
import { alongAxis, FIRST, offAxis, type Ray, retreat, type Walk, walk } from "./walk.js";

/** The caller's tolerance accepts whatever lies within so many of Newton's steps. That passes the minimum of x⁸. */
const TOLERATED_STEPS = 16;
/** Four times as far out as its lowest point, a parabola is well above where it began. */
const BEYOND = 4;
/** A variable takes part in a direction if it moves by this share of the one that moves most, each in its own size. */
const SHARE = 0.05;
/** A variable drifts if it has moved by this share of its size since `f` levelled off. Near a minimum it moves far less. */
const DRIFT = 0.2;

export const NOT_FLAT: Flatness = { constant: false, runaway: [], undetermined: [] };

export interface Search {
  /** The change of `f` below which two values count as the same. */
  readonly sameness: number;
  /** Whether the caller's tolerance has accepted the gradient. */
  readonly tolerated: boolean;
  /** Where `f` began to level off. */
  readonly anchor: Float64Array;
}

/** What `f` does on both sides of one direction. */
interface Probe {
  /** Scaled so that a distance of 1 is the variables' size. */
  readonly direction: Float64Array;
  readonly variables: readonly number[];
  readonly signs: readonly number[];
  readonly sides: readonly Walk[];
  readonly fading: boolean;
}

/** Stands for a side on which `f` falls no more than the caller's tolerance allows. */
const TOLERATED: Walk = { kind: "rises", distance: 0, rise: 0, level: 0 };

function indicesWhere(n: number, test: (i: number) => boolean): number[] {
  const indices: number[] = [];
  for (let i = 0; i < n; i++) if (test(i)) indices.push(i);
  return indices;
}

function rayOf({ domain, point, trial, evaluator }: Run, direction: Float64Array, sign: number): Ray {
  const { box } = domain;
  // Beyond this distance every variable that moves has met its bound.
  let room = box ? 0 : Infinity;
  for (let i = 0; box && i < direction.length; i++) {
    const rate = sign * direction[i];
    if (rate !== 0) room = Math.max(room, ((rate > 0 ? box.upper[i] : box.lower[i]) - point.x[i]) / rate);
  }
  let arrived = room === 0;
  return function* (distance) {
    if (arrived && distance >= room) return;
    arrived ||= distance >= room;
    domain.move(point.x, direction, sign * distance, trial.x);
    const f = allFinite(trial.x) ? yield* evaluator.value(trial.x) : Number.NaN;
    return Number.isFinite(f) ? f - point.f : Number.NaN;
  };
}

/**
 * Whether a fall is more than the slope that the caller's tolerance has accepted. It is if it is steeper than that
 * slope, as from a plateau, or if `f` does not come up again behind it, as on the way to infinity.
 */
function* exceedsTolerance(ray: Ray, { distance, rise }: Walk, slope: number, sameness: number): Task<boolean> {
  if (-rise > BEYOND * Math.abs(slope) * distance) return true;
  return ((yield* ray(BEYOND * distance)) ?? 0) < -sameness;
}

function* probe(run: Run, doubt: Doubt, { sameness, tolerated }: Search): Task<Probe> {
  const { x, gradient } = run.point;
  const length = run.relativeLength(doubt.direction);
  const direction = scaled(1 / length, doubt.direction, doubt.direction);
  const variables = indicesWhere(x.length, (i) => Math.abs(direction[i]) >= SHARE * run.size(i, x[i]));
  const axis = indicesWhere(x.length, (i) => direction[i] !== 0).length === 1;
  const [slope, curvature] = [dot(direction, gradient), doubt.curvature / length / length];
  const accepted = tolerated && !doubt.flat ? (TOLERATED_STEPS * Math.abs(slope)) / Math.abs(curvature) : 0;
  // Weak curvature still rules out the way uphill, unless the slope is too slight to say which way that is.
  const signs = doubt.flat || !(Math.abs(slope) * FIRST > sameness) ? [1, -1] : [-Math.sign(slope)];
  const ways = signs.map((sign) => {
    const zero = (-sign * x[variables[0]]) / direction[variables[0]];
    const first = Math.max(FIRST, accepted);
    return { sign, ray: rayOf(run, direction, sign), distances: axis ? alongAxis(first, zero) : offAxis(first) };
  });
  const sides = yield* run.evaluator.together(ways.length, function* (k): Task<Walk> {
    const { ray, distances, sign } = ways[k];
    const end = yield* walk(ray, distances, sameness);
    if (tolerated && end.kind === "falls" && !(yield* exceedsTolerance(ray, end, slope, sameness))) return TOLERATED;
    // A dip short of the first distance is within the caller's tolerance, unless there is no slope at all.
    if (end.kind !== "rises" || end.level > 0 || (tolerated && slope !== 0)) return end;
    return yield* retreat(ray, end, (distance) => distance * (sign * slope + (distance * curvature) / 2), sameness);
  });
  let fading = false;
  for (const [k, { ray, distances }] of ways.entries()) {
    const end = sides[k];
    if (
      end === TOLERATED ||
      end.kind !== "rises" ||
      !sides.some(({ level }) => level > 0) ||
      sides.some(({ kind }) => kind === "falls")
    )
      continue;
    const tail = yield* tailOf(
      ray,
      end,
      distances.filter((each) => each > end.distance),
      sameness,
    );
    if (typeof tail === "object") sides[k] = tail;
    fading ||= tail === "fading";
  }
  return { direction, variables, signs, sides, fading };
}

/** The lowest point that the probes found, in `run.trial`. */
function* lowest(run: Run, probes: readonly Probe[]): Task<StepRecord | undefined> {
  const { point, trial, domain } = run;
  // Where `f` fades towards a bound, the minimum is on that bound, although rounding hides the difference.
  const ends = probes.flatMap(({ direction, signs, sides, fading }) =>
    sides
      .map((side, k) => ({ ...side, direction, distance: signs[k] * side.distance }))
      .filter(({ kind, level }) => kind === "falls" || (fading && kind === "bound" && level > 0)),
  );
  for (const { direction, distance } of ends.sort((a, b) => a.rise - b.rise)) {
    domain.move(point.x, direction, distance, trial.x);
    const fall = point.f - (yield* run.evaluateTrial());
    if (fall >= 0 && (yield* run.differentiateTrial())) return escapeRecord(Math.abs(distance) * norm(direction), fall);
  }
}

/** The variables that kept moving away from zero while `f` levelled off. */
function drifting(run: Run, anchor: Float64Array): number[] {
  const { x } = run.point;
  return indicesWhere(x.length, (i) => Math.abs(x[i]) - Math.abs(anchor[i]) >= DRIFT * run.size(i, x[i]));
}

function flatnessOf(run: Run, probes: readonly Probe[], everywhere: boolean, anchor: Float64Array): Flatness {
  const variablesOf = (chosen: readonly Probe[]): number[] =>
    [...new Set(chosen.flatMap(({ variables }) => variables))].sort((a, b) => a - b);
  const isSingle = ({ variables }: Probe): boolean => variables.length === 1;
  const isLevel = ({ sides }: Probe): boolean => sides.some(({ level }) => level > 0);
  const fading = probes.filter(({ fading, sides }) => fading && !sides.some(({ kind }) => kind === "bound"));
  const fadingAlone = variablesOf(fading.filter(isSingle));
  // A combination adds no names if one of its variables fades by itself.
  const named = fading.filter((each) => isSingle(each) || !each.variables.some((i) => fadingAlone.includes(i)));
  // A valley that curves away to infinity rises along every straight line, and only the run's own path shows it.
  const valleys = variablesOf(probes.filter((each) => !isSingle(each) && !isLevel(each)));
  const drift = drifting(run, anchor).filter((i) => valleys.includes(i));
  return {
    constant: everywhere && probes.every(({ sides }) => sides.every(({ kind }) => kind !== "rises")),
    runaway: [...new Set([...variablesOf(named), ...drift])].sort((a, b) => a - b),
    undetermined: variablesOf(probes.filter((each) => isSingle(each) && isLevel(each))),
  };
}

/** Probes each direction both ways. Gives a step to a lower point if there is one, and else what the probes showed. */
export function* probeAll(
  run: Run,
  { directions, everywhere }: Doubts,
  search: Search,
): Task<{ exit?: StepRecord; flatness: Flatness }> {
  if (directions.length === 0) return { flatness: NOT_FLAT };
  const probes = yield* run.evaluator.together(directions.length, (k) => probe(run, directions[k], search));
  return { exit: yield* lowest(run, probes), flatness: flatnessOf(run, probes, everywhere, search.anchor) };
}
