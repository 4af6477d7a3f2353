import { checkOptions, type Detector, is, type Verdict } from "@arcopt/core";

export interface StagnationOptions {
  /** The number of stagnant iterations in a row that it takes. Default 5. */
  window?: number;
  /** A step shorter than this is stagnant, accepted or not. Default 1e-12. */
  stepTolerance?: number;
  /** So is an accepted step that changes `f` by less than this. Neither is if the gradient falls by a tenth. Default 1e-14. */
  objectiveTolerance?: number;
  /** How often the strategy starts afresh before the run ends. Default 1. */
  refreshes?: number;
}

const verdict: Verdict = {
  status: "stalled",
  reason: "stagnation",
  message: "Neither x nor f changes any more. Check the derivatives with checkDerivatives, and the problem's scale.",
};

/** Refreshes the strategy when the run stands still, and ends it as `stalled` if that happens again. */
export function stagnation(options: StagnationOptions = {}): Detector {
  checkOptions("stagnation", options, {
    window: is.positiveCount,
    stepTolerance: is.nonNegative,
    objectiveTolerance: is.nonNegative,
    refreshes: is.count,
  });
  const { window = 5, stepTolerance = 1e-12, objectiveTolerance = 1e-14, refreshes = 1 } = options;
  return {
    name: "stagnation",
    start(run) {
      let stagnant = 0;
      let refreshed = 0;
      let lastNorm = Number.NaN;
      return {
        observe({ accepted, stepNorm, gradientNorm }) {
          // Rounding can hide the last gains in f, which still show in the gradient.
          const gaining = gradientNorm < 0.9 * lastNorm;
          lastNorm = gradientNorm;
          // A long step that is rejected says nothing either way: the control is still at work.
          const still = stepNorm < stepTolerance || (accepted && run.objectiveChange < objectiveTolerance);
          if (still && !gaining) stagnant++;
          else if (accepted) stagnant = 0;
          if (stagnant < window) return;
          stagnant = 0;
          return refreshed++ < refreshes
            ? { reason: "stagnation", refresh: true }
            : { reason: "stagnation", stop: verdict };
        },
      };
    },
  };
}
