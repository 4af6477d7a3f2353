// What a subsolver does during a run.

import type { Task } from "../evaluation/task.js";
import type { Subproblem } from "../model/model.js";
import type { Regularizer } from "./regularizers.js";

/** The minimizer of a regularized model. */
export interface Step {
  /** Valid until the next `solve`. */
  readonly step: Float64Array;
  /** The multiplier in `(B + λI) s = −g`. */
  readonly lambda: number;
  /** The step's length, in the norm of the regularization. */
  readonly norm: number;
  /** `gᵀs` */
  readonly slope: number;
  /** `−gᵀs − ½ sᵀBs`, without the regularization term. */
  readonly reduction: number;
  /** Whether the step was completed along a direction of least curvature. */
  readonly hardCase?: boolean;
  /** Whether an iterative subsolver stopped short of its tolerance. */
  readonly truncated?: boolean;
}

/** The least eigenvalue, or an estimate from above, with its unit vector. */
export interface Eigenpair {
  readonly value: number;
  readonly vector: Float64Array;
  /** The rough size of the matrix. */
  readonly norm: number;
}

export interface SubsolverState {
  /** The work of one point. The subproblem has at least one variable; the result is valid until the next call. */
  prepare(subproblem: Subproblem): Prepared;
}

export interface Prepared {
  /**
   * The work of one trial. `undefined` only if the regularizer fixes `λ` and `B + λI` is not positive definite.
   * `tolerance` replaces the subsolver's own relative accuracy.
   */
  solve(regularizer: Regularizer, tolerance?: number): Task<Step | undefined>;
  /**
   * An iterative subsolver starts from a seeded random vector, since `g` may hide a direction. With `rough`, a value
   * that is not clearly negative may be too large by a small factor.
   */
  lowest(rough?: boolean): Task<Eigenpair>;
  /** Whether `B + shift·I` is positive definite, where a factorization tells sooner than `lowest`. */
  definite?(shift: number): boolean;
}
