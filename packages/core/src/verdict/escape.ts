import { norm } from "../algebra/vector.js";
import type { Task } from "../evaluation/task.js";
import type { StepRecord } from "../result/result.js";
import type { Run } from "../run/parts.js";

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
  const shortest = 1e-9 * Math.min(Math.abs(first), 1 / run.relativeLength(direction));
  for (let length = first; Math.abs(length) > shortest; length /= 4) {
    const predictedReduction = -length * (slope + (length * curvature) / 2);
    if (!(predictedReduction > noise)) return;
    run.domain.move(point.x, direction, length, trial.x);
    if (trial.x.every((value, i) => value === point.x[i])) return;
    const fall = point.f - (yield* run.evaluateTrial());
    if (fall > Math.max(noise, 1e-4 * predictedReduction) && (yield* run.differentiateTrial())) {
      const stepNorm = Math.abs(length) * norm(direction);
      return {
        kind: "escape",
        accepted: true,
        rho: fall / predictedReduction,
        predictedReduction,
        stepNorm,
        lambda: Number.NaN,
        weight: Number.NaN,
      };
    }
  }
}
