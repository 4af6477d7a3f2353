import { type Control, checkOptions, type Detector, type IterationRecord, is, trustRegionControl } from "@arcopt/core";

export interface FlatRidgeOptions {
  /** The number of iterations in a row that must show the signs. Default 10. */
  window?: number;
  /** σ counts as pinned to its floor up to this value. Default 1e-5. */
  maxSigma?: number;
  /** The model counts as exact while `|ρ − 1|` is below this. Default 0.1. */
  rhoTolerance?: number;
  /** The gradient counts as stuck if more than this share of it outlasts the window. Default 0.9. */
  gradientRatio?: number;
  /** Below this gradient the run is left alone, since it is about to end. Default 1e-6. */
  gradientFloor?: number;
  /** The model counts as flat if its least eigenvalue is below this. Default 1e-3. */
  maxEigenvalue?: number;
  /** The control to go on with. Default `trustRegionControl()`. */
  control?: Control;
}

/**
 * Switches once from cubic regularization to a trust region, where σ lies on its floor, the model is exact and nearly
 * singular, and the gradient does not fall. There the floor fixes the step's length, while a radius can keep growing.
 */
export function flatRidge(options: FlatRidgeOptions = {}): Detector {
  checkOptions("flatRidge", options, {
    window: is.positiveCount,
    maxSigma: is.nonNegative,
    rhoTolerance: is.nonNegative,
    gradientRatio: is.nonNegative,
    gradientFloor: is.nonNegative,
    maxEigenvalue: is.nonNegative,
    control: is.part(),
  });
  const { window = 10, maxSigma = 1e-5, rhoTolerance = 0.1, gradientRatio = 0.9, gradientFloor = 1e-6 } = options;
  const { maxEigenvalue = 1e-3, control = trustRegionControl() } = options;

  const pinned = ({ strategy, weight, rho }: IterationRecord): boolean =>
    strategy === "cubic" && weight <= maxSigma && Math.abs(rho - 1) < rhoTolerance;

  return {
    name: "flat-ridge",
    start(run) {
      /** The gradient norms of the pinned iterations just before this one: at most `window − 1`. */
      let norms: number[] = [];
      let fired = false;
      const stuck = (record: IterationRecord): boolean =>
        !fired &&
        pinned(record) &&
        norms.length === window - 1 &&
        record.gradientNorm > Math.max(gradientFloor, gradientRatio * (norms[0] ?? record.gradientNorm));
      return {
        needsEigenvalue: stuck,
        observe(record) {
          const flat = stuck(record) && (record.leastEigenvalue ?? Infinity) < maxEigenvalue;
          const strategy = flat ? run.strategy.withControl?.(control) : undefined;
          if (strategy) {
            fired = true;
            return { reason: "flat ridge", strategy };
          }
          if (!pinned(record)) norms = [];
          else if (norms.push(record.gradientNorm) === window) norms.shift();
        },
      };
    },
  };
}
