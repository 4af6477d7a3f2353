// What a control does during a run.

import type { Model } from "../model/model.js";
import type { Regularizer } from "../step/regularizers.js";
import type { Step } from "../step/seam.js";

/** A step with the value at its end, which is NaN or +Infinity outside the objective's domain. */
export interface Trial extends Step {
  readonly f: number;
}

export interface Judgement {
  readonly rho: number;
  readonly predictedReduction: number;
  /** `retry` rejects the trial, and asks for another within the same iteration. */
  readonly decision: "accept" | "reject" | "retry";
}

/** What a control may do beyond proposing and judging. `completeControl` supplies what it leaves out. */
export interface Steering {
  /** Sees each model that vouches for the curvature, before its first trial. May return a scale for its steps. */
  inspect(model: Model): Float64Array | undefined;
  /** The proposal fixed a `λ` that leaves the model indefinite. The next one must regularize more. */
  indefinite(): void;
  /**
   * Asks for a longer step before an accepted one moves the point: this one times a factor, or with `"solve"` the same
   * model's step under the next proposal. It is asked again each time that lowers `f`, up to ten times.
   */
  extend(trial: Trial, rho: number): number | "solve" | undefined;
  /** Forgets what was learnt, after the point was moved by other means. */
  reset(): void;
}

export interface ControlState extends Partial<Steering> {
  /** σ, Δ or μ as it stands. */
  readonly weight: number;
  /** The regularizer of the next trial. */
  propose(): Regularizer;
  /** An accepted trial whose gradient then proves not finite is judged once more, with NaN for `f`. */
  judge(trial: Trial): Judgement;
}

/** A control with every member, as the strategies of core use it. */
export type CompleteControl = ControlState & Steering;

export function completeControl(control: ControlState): CompleteControl {
  return {
    get weight() {
      return control.weight;
    },
    propose: () => control.propose(),
    judge: (trial) => control.judge(trial),
    inspect: (model) => control.inspect?.(model),
    indefinite() {
      if (!control.indefinite) throw new TypeError("A control that fixes lambda must have the method indefinite().");
      control.indefinite();
    },
    extend: (trial, rho) => control.extend?.(trial, rho),
    reset: () => control.reset?.(),
  };
}
