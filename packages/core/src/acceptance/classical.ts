// The textbook rules for σ, and their variant that interpolates.

import { norm } from "../algebra/vector.js";
import { checkOptions, is, type Rule } from "../input/validate.js";
import type { Control, Run } from "../run/parts.js";
import { cubic } from "../step/regularizers.js";
import { reductionRatio } from "./ratio.js";
import type { ControlState, Trial } from "./seam.js";

export interface CubicControlOptions {
  /** The first σ, or `1/‖g‖` at the start. Default 1. */
  sigma?: number | "inverse-gradient";
  /** Default 1e-16. */
  minSigma?: number;
  /** Default 1e16. */
  maxSigma?: number;
  /** A step is accepted from this ratio. Default 0.1. */
  accept?: number;
  /** σ shrinks from this ratio. Default 0.9. */
  verySuccessful?: number;
  /** Default 0.5. */
  shrink?: number;
  /** Default 2. */
  grow?: number;
  /** The factor after a trial that is not finite. Default 10. */
  growNonFinite?: number;
  /** Whether the predicted reduction includes the cubic term. Default `true`. */
  penalized?: boolean;
  /** The ratio gets `regularization · ε · max(1, |f|)` on both sides. By default it gets the run's own noise. */
  regularization?: number;
}

/** Revises the textbook's next σ from what the trial showed. `error` is `f` less the cubic model. */
type Revision = (next: number, sigma: number, error: number, trial: Trial, rho: number) => number;

function cubicControl(owner: string, options: CubicControlOptions, revise?: Revision): Control {
  checkOptions(owner, options, {
    sigma: options?.sigma === "inverse-gradient" ? null : is.positive,
    minSigma: is.positive,
    maxSigma: is.positive,
    accept: is.fraction,
    verySuccessful: is.fraction,
    shrink: is.fraction,
    grow: is.aboveOne,
    growNonFinite: is.aboveOne,
    penalized: is.boolean,
    regularization: is.nonNegative,
  });
  const { sigma = 1, minSigma = 1e-16, maxSigma = 1e16, accept = 0.1, verySuccessful = 0.9 } = options;
  const { shrink = 0.5, grow = 2, growNonFinite = 10, penalized = true, regularization } = options;
  if (minSigma > maxSigma) throw new RangeError(`${owner}: minSigma must not exceed maxSigma.`);
  if (accept > verySuccessful) throw new RangeError(`${owner}: accept must not exceed verySuccessful.`);

  function start(run: Run): ControlState {
    // NaN stands for a σ that waits for the gradient.
    const first = Number(sigma);
    let weight = first;
    return {
      get weight() {
        return weight;
      },
      propose() {
        weight ||= Math.min(1 / norm(run.point.gradient), maxSigma);
        return cubic(weight);
      },
      judge(trial) {
        const { f } = run.point;
        // Under `newtonFirst` a step may come with no regularization, and then has no cubic term.
        const penalty = trial.lambda > 0 ? cubic(weight).penalty(trial.norm) : 0;
        const predictedReduction = trial.reduction - (penalized ? penalty : 0);
        const noise =
          regularization === undefined ? run.noise : regularization * Number.EPSILON * Math.max(1, Math.abs(f));
        const rho = reductionRatio(f, trial.f, predictedReduction, noise);
        let next = weight * growNonFinite;
        if (Number.isFinite(trial.f)) {
          next = weight * (rho >= verySuccessful ? shrink : rho >= accept ? 1 : grow);
          if (revise) next = revise(next, weight, trial.f - (f - trial.reduction + penalty), trial, rho);
        }
        weight = Math.min(Math.max(next, minSigma), maxSigma);
        return { rho, predictedReduction, decision: rho >= accept ? "accept" : "reject" };
      },
      reset() {
        weight = first;
      },
    };
  }
  return { name: "cubic", start };
}

/** σ shrinks after a very successful step and grows after a rejected one (Cartis, Gould and Toint, 2011). */
export function classicalControl(options: CubicControlOptions = {}): Control {
  return cubicControl("classicalControl", options);
}

/**
 * As `classicalControl`, but σ moves further where the estimate `2|f − m| / ‖s‖³` of the Hessian's Lipschitz constant
 * says so (after Gould, Porcelli and Toint, 2012), by a factor of at most 100.
 */
export function interpolatingControl(options: CubicControlOptions = {}): Control {
  return cubicControl("interpolatingControl", options, (next, sigma, error, { norm }) => {
    const estimate = (2 * Math.abs(error)) / norm ** 3 || 0;
    if (next > sigma) return Math.max(next, Math.min(estimate, 100 * sigma));
    return next < sigma ? Math.min(next, Math.max(estimate, sigma / 100)) : next;
  });
}

export interface FittedControlOptions extends CubicControlOptions {
  /** The least that σ shrinks after a very successful step, as a factor. Default 1. */
  shrink?: number;
  /** The most that it shrinks. Default 0.1. */
  shrinkMost?: number;
  /** The most that it grows after a rejection. Default 100. */
  growMost?: number;
  /** From this ratio the model is too poor to trust, and σ stays. Default 2. */
  tooSuccessful?: number;
}

/** Where `classicalControl` changes σ, this takes the σ whose model would have matched `f`, within given factors. */
export function fittedControl(options: FittedControlOptions = {}): Control {
  const owner = "fittedControl";
  const factor: Rule = { ...is.positive, expected: "above 0 and at most 1", test: (v: number) => v > 0 && v <= 1 };
  const { shrink = 1, shrinkMost = 0.1, growMost = 100, tooSuccessful = 2, ...rest } = options;
  const rules = { shrink: factor, shrinkMost: factor, growMost: is.aboveOne, tooSuccessful: is.aboveOne };
  checkOptions(owner, { shrink, shrinkMost, growMost, tooSuccessful }, rules);
  return cubicControl(owner, rest, (next, sigma, error, { norm }, rho) => {
    const fitted = sigma + (3 * error) / norm ** 3 || 0;
    if (next > sigma) return Math.max(next, Math.min(fitted, growMost * sigma));
    if (next === sigma || rho >= tooSuccessful) return sigma;
    return Math.min(shrink * sigma, Math.max(fitted, shrinkMost * sigma));
  });
}
