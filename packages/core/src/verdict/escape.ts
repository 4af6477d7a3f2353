import { norm } from "../algebra/vector.js";
import type { Task } from "../evaluation/task.js";
import type { StepRecord } from "../result/result.js";
import type { Run } from "../run/parts.js";

/** Each trial of the search is this many times shorter than the last. */
const BACKTRACK = 4;
/** The search gives up at this share of its first length, or of the variables' sizes. */
const SHORTEST = 1e-9;
/** Armijo's condition: `f` must fall by this share of what the model predicts. */
const SUFFICIENT = 1e-4;

/** The record of a step that the convergence test takes. */
export function escapeRecord(stepNorm: number, fall: number, predictedReduction = Number.NaN): StepRecord {
  const rho = fall / predictedReduction;
  return { kind: "escape", accepted: true, rho, predictedReduction, stepNorm, lambda: Number.NaN, weight: Number.NaN };
}

/**
 * Searches along a direction that the true Hessian recommends, with the given first and second derivatives. If `f`
 * falls by more than rounding, the point is left in `run.trial` with its gradient, ready to be accepted.
 */
export function* searchAlong(
  run: Run,
  direction: Float64Array,
  slope: number,
  curvature: number,
  first: number,
): Task<StepRecord | undefined> {
  const { point, trial, noise } = run;
  const shortest = SHORTEST * Math.min(Math.abs(first), 1 / run.relativeLength(direction));
  for (let length = first; Math.abs(length) > shortest; length /= BACKTRACK) {
    const predictedReduction = -length * (slope + (length * curvature) / 2);
    if (!(predictedReduction > noise)) return;
    run.domain.move(point.x, direction, length, trial.x);
    if (trial.x.every((value, i) => value === point.x[i])) return;
    const fall = point.f - (yield* run.evaluateTrial());
    if (fall > Math.max(noise, SUFFICIENT * predictedReduction) && (yield* run.differentiateTrial())) {
      return escapeRecord(Math.abs(length) * norm(direction), fall, predictedReduction);
    }
  }
}
