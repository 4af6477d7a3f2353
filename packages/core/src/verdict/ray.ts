// The values of `f` along a line from the current point.

import { allFinite, norm } from "../algebra/vector.js";
import type { Task } from "../evaluation/task.js";
import type { StepRecord } from "../result/result.js";
import type { Run } from "../run/parts.js";
import type { Box } from "../step/domain.js";
import { escapeRecord } from "./escape.js";

/** The rise of `f` at a distance along the ray. It is NaN where `f` is not finite, and `undefined` past a bound. */
export type Ray = (distance: number) => Task<number | undefined>;

/** The distance beyond which every variable that moves has met its bound. */
function roomAlong({ lower, upper }: Box, x: Float64Array, direction: Float64Array, sign: number): number {
  let room = 0;
  for (let i = 0; i < x.length && room < Infinity; i++) {
    const rate = sign * direction[i];
    if (rate !== 0) room = Math.max(room, ((rate > 0 ? upper[i] : lower[i]) - x[i]) / rate);
  }
  return room;
}

export function rayOf({ domain, point, trial, evaluator }: Run, direction: Float64Array, sign: number): Ray {
  const { box } = domain;
  const room = box ? roomAlong(box, point.x, direction, sign) : Infinity;
  // The first distance past the bounds stands for the point on them.
  let onBounds = room === 0 ? 0 : Infinity;
  return function* (distance) {
    if (distance > onBounds) return;
    if (distance >= room) onBounds = distance;
    domain.move(point.x, direction, sign * distance, trial.x);
    const f = allFinite(trial.x) ? yield* evaluator.value(trial.x) : Number.NaN;
    return Number.isFinite(f) ? f - point.f : Number.NaN;
  };
}

/** Puts the point at a distance along a direction in `run.trial`, ready to be accepted if it is no higher. */
export function* stepAlong(run: Run, direction: Float64Array, distance: number): Task<StepRecord | undefined> {
  const { point, trial, domain } = run;
  domain.move(point.x, direction, distance, trial.x);
  const fall = point.f - (yield* run.evaluateTrial());
  if (fall >= 0 && (yield* run.differentiateTrial())) return escapeRecord(Math.abs(distance) * norm(direction), fall);
}
