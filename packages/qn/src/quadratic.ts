import {
  type Control,
  type ControlState,
  checkOptions,
  is,
  maxNorm,
  norm,
  quadratic,
  type Run,
  reductionRatio,
} from "@arcopt/core";

export interface QuadraticControlOptions {
  /** The first μ. Default 5. */
  mu?: number;
  /** μ shrinks no further than this. Default 1e-4. */
  minMu?: number;
  /** A step is accepted above this ratio. Default 0.001. */
  accept?: number;
  /** μ shrinks above this ratio. Default 0.9. */
  verySuccessful?: number;
  /** Default 0.5. */
  shrink?: number;
  /** The factor after a rejected step. Default 4. */
  grow?: number;
  /** A step is rejected if its predicted reduction is below `minReduction·‖g‖‖s‖`. Default 0.001. */
  minReduction?: number;
}

const MAX_MU = 1e300;

/** Quadratic regularization, `λ = μ`: one linear system per trial, and no root to find (Kanzow and Steck, 2023). */
export function quadraticControl(options: QuadraticControlOptions = {}): Control {
  checkOptions("quadraticControl", options, {
    mu: is.positive,
    minMu: is.positive,
    accept: is.fraction,
    verySuccessful: is.fraction,
    shrink: is.fraction,
    grow: is.aboveOne,
    minReduction: is.nonNegative,
  });
  const {
    mu = 5,
    minMu = 1e-4,
    accept = 1e-3,
    verySuccessful = 0.9,
    shrink = 0.5,
    grow = 4,
    minReduction = 1e-3,
  } = options;
  if (accept > verySuccessful) throw new RangeError("quadraticControl: accept must not exceed verySuccessful.");

  function start(run: Run): ControlState {
    let weight = mu;
    return {
      get weight() {
        return weight;
      },
      propose: () => quadratic(weight),
      judge({ f, reduction, norm: length }) {
        const { point, noise, scale, domain, gradientNorm } = run;
        const rho = reductionRatio(point.f, f, reduction, noise);
        // Under constraints only the projected gradient can be turned into a reduction.
        const free = !scale && gradientNorm === maxNorm(point.gradient) && !domain.box;
        const slope = free ? norm(point.gradient) : gradientNorm * (scale?.reduce((a, b) => Math.min(a, b)) ?? 1);
        const accepted = rho > accept && reduction >= minReduction * slope * length;
        if (!accepted) weight = Math.min(grow * weight, MAX_MU);
        else if (rho > verySuccessful) weight = Math.max(shrink * weight, minMu);
        return { rho, predictedReduction: reduction, decision: accepted ? "accept" : "reject" };
      },
      indefinite() {
        weight *= grow;
      },
      reset() {
        weight = mu;
      },
    };
  }
  return { name: "quadratic", start };
}
