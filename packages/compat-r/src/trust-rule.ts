// How R's `trust` judges a step, adapts its radius and ends a run.
import { type Control, reductionRatio, type Trial, trustRegion, type Verdict } from "@arcopt/core";

/** Below the first ratio a step is rejected and the radius is quartered. Above the second the radius may double. */
const POOR = 1 / 4;
const GOOD = 3 / 4;

/**
 * A step to the boundary is this much too long, which is far less than R's own error. A round radius often reaches
 * exactly to the edge of the domain. Rounding could then leave the trial just inside, where a barrier is so steep that
 * no further step can change `x`.
 */
const OVERSHOOT = 1 + 1e-12;

/** A last step may still promise this many times the tolerance. */
const LEFT_TO_GAIN = 100;

export interface TrustSettings {
  rinit: number;
  rmax: number;
  fterm: number;
  mterm: number;
}

/** Whether a change is small because the minimum is near. A tiny radius makes any change small. */
function isSettled({ lambda, norm, reduction }: Trial, tolerance: number, noise: number): boolean {
  const modelGradient = lambda * norm;
  return modelGradient <= Math.sqrt(tolerance) && reduction <= LEFT_TO_GAIN * Math.max(tolerance, noise);
}

/** A trial that changes too little is the last, and is kept if it is better. `report` hears of every trial. */
export function trustRule({ rinit, rmax, fterm, mterm }: TrustSettings, report: (verdict?: Verdict) => void): Control {
  return {
    name: "trust-region",
    start(run) {
      let radius = rinit;
      return {
        get weight() {
          return radius;
        },
        propose: () => trustRegion(OVERSHOOT * radius),
        judge(trial) {
          const { f, reduction, lambda } = trial;
          const rho = reductionRatio(run.point.f, f, reduction, run.noise);
          if (rho < POOR) radius /= 4;
          else if (rho > GOOD && lambda > 0) radius = Math.min(2 * radius, rmax);

          const gain = run.point.f - f;
          const last = Number.isFinite(gain) && (Math.abs(gain) < fterm || Math.abs(reduction) < mterm);
          const status = isSettled(trial, Math.max(fterm, mterm), run.noise) ? "converged" : "stalled";
          report(last ? { status, reason: "change", message: "The value no longer changes." } : undefined);
          const accepted = last ? gain > 0 : rho >= POOR;
          return { rho, predictedReduction: reduction, decision: accepted ? "accept" : "reject" };
        },
      };
    },
  };
}
