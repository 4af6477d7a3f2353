import { checkOptions, checkValue, type Detector, type IterationRecord, is, type Strategy } from "@arcopt/core";

export interface HealthyBasinOptions {
  /** The number of Newton steps in a row that must show the signs. Default 5. */
  window?: number;
  /** The least ratio of actual to predicted reduction. Default 0.9. */
  minRho?: number;
  /** The least eigenvalue of the Hessian. Default 1e-3. */
  minEigenvalue?: number;
  /** The largest share of the gradient that may outlast a step. Default 0.5. */
  gradientRatio?: number;
  /** The gradient must be above this at the start of the window. Default 1e-8. */
  gradientFloor?: number;
  /** This many failed iterations in a row end the polish. Default 3. */
  maxFailures?: number;
  /** The number of iterations after that before the polish may start again. Default 5. */
  coolDown?: number;
}

/**
 * Switches to `polish`, a strategy that needs no Hessians, once Newton's steps converge fast on a positive definite
 * model. If the polish keeps failing, the run goes back to the strategy before it.
 */
export function healthyBasin(polish: Strategy, options: HealthyBasinOptions = {}): Detector {
  checkValue("healthyBasin: the strategy", polish, is.part());
  checkOptions("healthyBasin", options, {
    window: is.positiveCount,
    minRho: is.nonNegative,
    minEigenvalue: is.nonNegative,
    gradientRatio: is.nonNegative,
    gradientFloor: is.nonNegative,
    maxFailures: is.positiveCount,
    coolDown: is.count,
  });
  const { window = 5, minRho = 0.9, minEigenvalue = 1e-3, gradientRatio = 0.5, gradientFloor = 1e-8 } = options;
  const { maxFailures = 3, coolDown = 5 } = options;

  // A step with λ = 0 is Newton's, whichever control proposed it.
  const newton = ({ accepted, lambda, rho }: IterationRecord): boolean => accepted && lambda === 0 && rho >= minRho;

  return {
    name: "healthy-basin",
    start(run) {
      /** The gradient norms of the latest healthy iterations, each well below the one before. */
      let norms: number[] = [];
      let before: Strategy | undefined;
      let failures = 0;
      let waiting = 0;
      return {
        needsEigenvalue: (record) => run.strategy !== polish && newton(record),
        observe(record) {
          if (run.strategy === polish) {
            failures = record.accepted ? 0 : failures + 1;
            if (failures < maxFailures || !before) return;
            waiting = coolDown;
            return { reason: "polish failed", strategy: before };
          }
          const cooling = waiting-- > 0;
          const healthy = newton(record) && (record.leastEigenvalue ?? -Infinity) >= minEigenvalue;
          if (!healthy || record.gradientNorm > gradientRatio * (norms.at(-1) ?? Infinity)) norms = [];
          if (healthy && norms.push(record.gradientNorm) > window) norms.shift();
          if (cooling || norms.length < window || !(norms[0] > gradientFloor)) return;
          norms = [];
          failures = 0;
          before = run.strategy;
          return { reason: "healthy basin", strategy: polish, refresh: true };
        },
      };
    },
  };
}
