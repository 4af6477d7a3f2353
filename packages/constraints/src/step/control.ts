import { cubic, type Regularizer } from "@arcopt/core";

/** The first step may change each variable by twice its size, which lets it change sign. */
const FIRST_RADIUS = 2;
/** Steps are relative, so this is growth by a factor, and more would only bring overflow sooner. */
const MOST_RADIUS = 1e6;
const LEAST_RADIUS = 1e-100;
/** The radius grows by at most this factor at a time, and by less just after a rejection. */
const GROWTH = 4;
const WARY_GROWTH = 2;
/** The next step is as long as it can be while the model misses this share of its prediction. */
const TOLERATED_MISS = 0.7;
/** The range of the share of its length that is left of a rejected step. */
const [LEAST_CUT, MOST_CUT] = [0.2, 0.5];
/** σ is a little less than the fitted one, since the error along the last step overstates that along the next. */
const SIGMA_SHARE = 0.9;

/** The regularization: a cubic term of weight `sigma`, and a longest step. Both are in the model's relative units. */
export class StepControl {
  constructor(
    readonly radius = FIRST_RADIUS,
    readonly sigma = 0,
    /** Whether the last step was rejected. */
    readonly wary = false,
  ) {}

  get regularizer(): Regularizer {
    return cubic(this.sigma, this.radius);
  }

  widened(): StepControl {
    return new StepControl(Math.min(GROWTH * this.radius, MOST_RADIUS));
  }

  /** After a step of this length that gained `rho` times the prediction, which is NaN if a function was not finite. */
  afterRejection(length: number, rho: number): StepControl {
    const cut = Math.min(Math.max(MOST_CUT / Math.sqrt(1 - rho) || 0, LEAST_CUT), MOST_CUT);
    return new StepControl(Math.max(cut * Math.min(length, this.radius), LEAST_RADIUS), this.sigma, true);
  }

  /** `error` is what the step gained less than predicted, or 0 if that is not to be blamed on a cubic term. */
  afterAcceptance(length: number, rho: number, error: number): StepControl {
    const factor = Math.min(Math.sqrt(TOLERATED_MISS / Math.max(1 - rho, 0)), this.wary ? WARY_GROWTH : GROWTH);
    const fitted = factor * Math.min(length, this.radius);
    const radius = factor < 1 ? fitted : Math.min(Math.max(fitted, this.radius), MOST_RADIUS);
    return new StepControl(radius, error > 0 ? (SIGMA_SHARE * error) / length ** 3 : 0);
  }
}
