import type { Filled, MatrixLike, Result } from "@arcopt/core";

/** The limits of a constraint's values. Each is one number for all of its rows, or one for each row. */
export interface ConstraintLimits {
  lower?: number | ArrayLike<number>;
  upper?: number | ArrayLike<number>;
  /** Sets both `lower` and `upper`. */
  equals?: number | ArrayLike<number>;
  /** What errors and messages call the constraint. By default that is its place in the list. */
  name?: string;
}

type Answer<T> = T | PromiseLike<T>;

/** The constraint `lower ≤ values(x) ≤ upper`. The callbacks may return promises only in `minimizeAsync`. */
export interface FunctionConstraint extends ConstraintLimits {
  /** One number, or `m` of them. NaN means that `x` is outside the function's domain. */
  values(x: Float64Array): Answer<number | ArrayLike<number>>;
  /** The `m × n` matrix of first derivatives. By default it comes from differences. */
  jacobian?(x: Float64Array, out: Float64Array): Answer<Filled<MatrixLike>>;
  /** The `n × n` sum of each value's Hessian times its weight. By default it is learnt from the Jacobians. */
  hessian?(x: Float64Array, weights: Float64Array, out: Float64Array): Answer<Filled<MatrixLike>>;
}

/** The constraint `lower ≤ A x ≤ upper`. */
export interface LinearConstraint extends ConstraintLimits {
  /** One row of `n` numbers for each constraint. */
  A: ArrayLike<ArrayLike<number>>;
}

/** Text such as `"x * y >= 0.25"` needs an objective that is a formula. */
export type Constraint = FunctionConstraint | LinearConstraint | string;

/** One constraint, or a list of them. */
export type Constraints = Constraint | readonly Constraint[];

/** The result of a run with `constraints`. */
export interface ConstrainedResult extends Result {
  /**
   * One for each row of the constraints, in order: the rate at which the optimal `f` changes as that row's active limit
   * is raised. At a solution, `gradient = Jᵀ·multipliers + Aᵀ·multipliers.equality + multipliers.bounds`.
   */
  multipliers: number[] & { bounds: Float64Array; equality: Float64Array };
  /** The most by which `x` breaks any constraint, in that constraint's own units. */
  violation: number;
  /** The rows that `x` meets at a limit, with their gradients. */
  activeConstraints: { row: number; gradient: Float64Array }[];
  activeBounds: { lower: number[]; upper: number[] };
}
