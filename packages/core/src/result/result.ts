export type Status =
  | "converged"
  | "max-iterations"
  | "max-evaluations"
  | "time-limit"
  | "stopped"
  | "stalled"
  | "unbounded"
  | "non-finite"
  | "infeasible";

/** Calls of each callback. Sparse Hessians count as `hessian`; differences count as the calls that they make. */
export interface Evaluations {
  f: number;
  gradient: number;
  hessian: number;
  hessianProduct: number;
  /** With `constraints`: the calls of their `values`, `jacobian` and `hessian`. */
  constraints?: number;
  jacobian?: number;
  constraintHessian?: number;
}

/** What a strategy says of its iteration. A number that does not apply is NaN. */
export interface StepRecord {
  /** `newton`, `cubic`, `trust-region`, `quadratic`, `escape`, or a strategy's own word. `start` at iteration 0. */
  kind: string;
  accepted: boolean;
  /** Actual over predicted reduction. */
  rho: number;
  predictedReduction: number;
  stepNorm: number;
  lambda: number;
  /** σ, Δ or μ, after its update. */
  weight: number;
  hardCase?: boolean;
}

/** The state after an iteration. Values of `f` have the caller's sign. */
export interface IterationRecord extends StepRecord {
  iteration: number;
  strategy: string;
  f: number;
  /** `f` at the trial point, accepted or not. */
  trialF: number;
  /** The largest absolute component of the projected gradient. */
  gradientNorm: number;
  /** Of the matrix behind the step, or of the new one after a Newton step. Present if a detector asked for it. */
  leastEigenvalue?: number;
  /** With `constraints`: how far the point is from feasible. */
  violation?: number;
  /** What a detector did after this iteration. */
  switched?: Switch;
}

/** A record with copies of the current point and of the trial point. */
export interface Iteration extends IterationRecord {
  x: Float64Array;
  trial: Float64Array;
}

export interface Switch {
  iteration: number;
  detector: string;
  reason: string;
  from: string;
  to: string;
}

export interface Diagnostics {
  /** The method that was picked for the problem. */
  method: string;
  /** The strategy in use at the end. */
  strategy: string;
  switches: Switch[];
  /** What the parts counted, such as skipped updates. */
  counters: Record<string, number>;
}

/** What a domain adds to the result. */
export interface DomainReport {
  /** Whether `x0` lay outside the constraints, and was moved inside. */
  startMoved?: boolean;
  /** The indices of the variables that end on each bound. */
  activeBounds?: { lower: number[]; upper: number[] };
  /** At a solution, `gradient = bounds + Aᵀ·equality`. */
  multipliers?: { bounds: Float64Array; equality: Float64Array };
  /** With `constraints`: the largest breach of one, in its own units. */
  violation?: number;
  /** With `constraints`: the rows that hold the point, each with its gradient. */
  activeConstraints?: { row: number; gradient: Float64Array }[];
  /** Replaces the gradient, as on a manifold. */
  gradient?: Float64Array;
}

/** At a solution, `gradient = bounds + Aᵀ·equality`, plus each row of `constraints` times its multiplier. */
export interface Multipliers {
  bounds: Float64Array;
  equality: Float64Array;
  /** The rate at which the optimal `f` changes as the active limit of this row of `constraints` is raised. */
  readonly [row: number]: number;
}

/** What the convergence test found out about single variables, by their indices. */
export interface Variables {
  /** The variables along which `f` keeps improving or levels off, so that they have no finite best value here. */
  readonly runaway?: readonly number[];
  /** The variables that can change by a visible share of their size without changing `f`. */
  readonly undetermined?: readonly number[];
}

export interface Result extends DomainReport, Variables {
  multipliers?: Multipliers;
  /** The best point accepted. A converged run may end on one whose value is higher by rounding alone. */
  x: Float64Array;
  /** Exactly `f(x)`. */
  f: number;
  gradient: Float64Array;
  /** The largest absolute component of the projected gradient. */
  gradientNorm: number;
  /** No point nearby is lower, as far as the gradient, the curvature and probes of flat directions could tell. */
  converged: boolean;
  status: Status;
  /** The name of the test that ended the run. */
  reason: string;
  /** What happened, and what to try. */
  message: string;
  iterations: number;
  evaluations: Evaluations;
  /** The name of the linear-algebra backend. */
  backend: string;
  diagnostics: Diagnostics;
  /** With the option `trace`: the start, then each iteration. */
  trace?: Iteration[];
}
