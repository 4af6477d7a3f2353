// A part is a description with no state; `start` gives its state for one run.
import type { Model, Subproblem } from "./model.js";
import type { Regularizer } from "./regularizers.js";
import type { DomainReport, IterationRecord, StepRecord } from "./result.js";
import type { Point, Run } from "./run.js";
import type { Verdict } from "./stopping.js";
import type { Task } from "./task.js";

export interface Part<State> {
  readonly name: string;
  /** Called before the first evaluation, unless a detector brings the part in later. */
  start(run: Run): State;
}

/** Where the model's matrix comes from. */
export interface Curvature extends Part<CurvatureState> {
  /** The subsolver that suits its models, for when the caller names none. */
  readonly subsolver?: Subsolver;
}

export interface CurvatureState {
  /** The relative error of the model as the true Hessian. Absent if it cannot vouch for the curvature. */
  readonly accuracy?: number;
  /** The model at the current point. Called once per point, and again after `learn` or `refresh` changed it. */
  model(point: Point): Task<Model>;
  /** Sees every trial, and says whether the model changed. Only an accepted trial has its gradient evaluated. */
  learn?(from: Point, to: Point, outcome: { accepted: boolean; rho: number }): Task<boolean>;
  /** Asks for a model made afresh, because the present one makes no progress. */
  refresh?(): void;
}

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

/** How `(B + λI) s = −g` is solved. */
export type Subsolver = Part<SubsolverState>;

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
  /** An iterative subsolver starts from a seeded random vector, since `g` may hide a direction. */
  lowest(): Task<Eigenpair>;
  /** Whether `B + shift·I` is positive definite, where a factorization tells sooner than `lowest`. */
  definite?(shift: number): boolean;
}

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

/** Judges a trial and adapts σ, Δ or μ. */
export type Control = Part<ControlState>;

export interface ControlState {
  /** σ, Δ or μ as it stands. */
  readonly weight: number;
  /** Sees each model that vouches for the curvature, before its first trial. May return a scale for its steps. */
  inspect?(model: Model): Float64Array | undefined;
  /** The regularizer of the next trial. */
  propose(): Regularizer;
  /** An accepted trial whose gradient then proves not finite is judged once more, with NaN for `f`. */
  judge(trial: Trial): Judgement;
  /** The proposal fixed a `λ` that leaves the model indefinite. The next one must regularize more. */
  indefinite?(): void;
  /**
   * Asks for a longer step before an accepted one moves the point: this one times a factor, or with `"solve"` the same
   * model's step under the next proposal. It is asked again each time that lowers `f`, up to ten times.
   */
  extend?(trial: Trial, rho: number): number | "solve" | undefined;
  /** Forgets what was learnt, after the point was moved by other means. */
  reset?(): void;
}

/** One iteration. */
export interface Strategy extends Part<StrategyState> {
  /** The same strategy under another control. It shares the curvature, with all that this has learnt. */
  withControl?(control: Control): Strategy;
}

export interface StrategyState {
  /** Puts a trial in `run.trial`, and calls `run.accept` if it is good. */
  iterate(): Task<StepRecord>;
  /** Starts afresh from the current point. */
  refresh?(): void;
  /** The model that the strategy keeps, which the convergence test reuses if it can vouch for the curvature. */
  readonly local?: LocalModel;
}

/** A curvature and a subsolver, at the run's current point. */
export interface LocalModel {
  readonly accuracy?: number | undefined;
  model(): Task<Model>;
  prepare(subproblem: Subproblem): Prepared;
  /** The least eigenvalue of the model behind the last step, or with `current` of the model at the current point. */
  leastEigenvalue(current: boolean): Task<number>;
}

export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Where `x` lives. Its `start` may read only `n`, `linalg` and `scale` of the run. */
export type Domain = Part<DomainState>;

export interface DomainState {
  /** No callback is called outside this box. */
  readonly box?: Box;
  /** Moves the start into the domain, in place. */
  enter?(x: Float64Array): void;
  /** Corrects the typical size of each variable at a new point, where the domain knows better than the start shows. */
  typical?(x: Float64Array, sizes: Float64Array): void;
  /** Writes the point of the domain that `length · step` leads to from `x`. */
  move(x: Float64Array, step: Float64Array, length: number, out: Float64Array): void;
  /** The largest absolute component of the projected gradient. */
  stationarity(point: Point): number;
  /**
   * The subproblems on which a minimizer has no negative curvature, widest first. The last has a zero gradient only
   * at a stationary point. None is empty: at a vertex the list is.
   */
  faces(point: Point, model: Model, scale?: Float64Array): Subproblem[];
  /** Whether the constraints hold the point firmly in every direction, so that it is a minimizer whatever the Hessian. */
  pinned?(point: Point): boolean;
  /** The work of one point, in the norm `‖s / scale‖`. */
  restrict(point: Point, model: Model, subsolver: SubsolverState, scale?: Float64Array): Stepper;
  /** What the result says of the constraints. The point has the caller's sign. */
  report?(point: Point, sign: number): DomainReport;
}

/** Solves for a step in the whole problem's variables, and writes the point that it leads to in `out`. */
export type Stepper = (regularizer: Regularizer, out: Float64Array) => Task<Step | undefined>;

/** Reads iteration records, and may change the run's course. */
export type Detector = Part<DetectorState>;

export interface DetectorState {
  /** Whether `observe` needs this record's `leastEigenvalue`, which costs a decomposition. */
  needsEigenvalue?(record: IterationRecord): boolean;
  observe(record: IterationRecord): Directive | undefined;
}

export interface Directive {
  /** Shown in the trace and the diagnostics. */
  readonly reason: string;
  /** The strategy to go on with. One that has run before keeps its state. */
  readonly strategy?: Strategy;
  /** Whether to refresh the strategy, after the switch if there is one. */
  readonly refresh?: boolean;
  readonly stop?: Verdict;
}

/** Sees the start, as iteration 0, and every iteration after it. Returning `"stop"` ends the run. */
export type Observer = (record: IterationRecord, run: Run) => unknown;
