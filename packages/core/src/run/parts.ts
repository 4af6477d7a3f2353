// The parts of a method, and the run that they share. A part is a description with no state; `start` gives its state
// for one run. What each kind of state does is declared beside its implementations.

import type { ControlState } from "../acceptance/seam.js";
import type { LinAlg } from "../algebra/linalg.js";
import type { Budget } from "../evaluation/budget.js";
import type { Calls } from "../evaluation/calls.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import type { Noise } from "../evaluation/noise.js";
import type { Task } from "../evaluation/task.js";
import type { Trials } from "../evaluation/trials.js";
import type { Model } from "../model/model.js";
import type { CurvatureState } from "../model/seam.js";
import type { Diagnostics, IterationRecord } from "../result/result.js";
import type { DomainState } from "../step/domain.js";
import type { SubsolverState } from "../step/seam.js";
import type { StrategyState } from "../step/strategy.js";
import type { ConvergenceState } from "../verdict/seam.js";
import type { Progress, Verdict } from "../verdict/stopping.js";
import type { Iterate, Position } from "./iterate.js";
import type { Measures, Sizes } from "./sizes.js";

export interface Part<State> {
  readonly name: string;
  /** Called before the first evaluation, unless a detector brings the part in later. */
  start(run: Run): State;
}

/** What a part may see and do. Each job has a home of its own, and this interface only leads to them. */
export interface Run extends Progress, Position, Measures {
  readonly n: number;
  /** 1 to minimize, −1 to maximize. */
  readonly sign: number;
  readonly linalg: LinAlg;
  readonly evaluator: Evaluator;
  readonly domain: DomainState;
  readonly diagnostics: Diagnostics;
  /** The strategy in use. */
  strategy: Strategy;
  iteration: number;
  gradientNorm: number;
  objectiveChange: number;
  parameterChange: number;
  /** The change of `f` that rounding or noise alone can make. */
  readonly noise: number;
  /** Rounding in `f` beyond its last digits, which a part may set if it knows of cancellation within `f`. */
  cancellation: number;
  /** Whether `f` has been found not finite somewhere. */
  restricted: boolean;
  /** The state of a part in this run. Strategies that name the same part share it. */
  use<State>(part: Part<State>): State;
  /** Adds one to a counter of the result's diagnostics. */
  count(name: string): void;
  /** Evaluates `f` at `trial.x`. */
  evaluateTrial(): Task<number>;
  /** Evaluates the gradient at the trial, whose value is known, and says whether it is finite. */
  differentiateTrial(): Task<boolean>;
  /** Makes the trial, with its value and gradient evaluated, the current point. */
  accept(): void;
  /** @internal The homes themselves, from which a part of core takes the ones that it needs. */
  readonly homes: Homes;
}

/** Where each job of a run lives. */
export interface Homes {
  readonly iterate: Iterate;
  readonly sizes: Sizes;
  readonly budget: Budget;
  readonly calls: Calls;
  readonly noise: Noise;
  readonly trials: Trials;
}

/** Where the model's matrix comes from. */
export interface Curvature extends Part<CurvatureState> {
  /** The subsolver that suits its models, for when the caller names none. */
  readonly subsolver?: Subsolver;
}

/** How `(B + λI) s = −g` is solved. */
export type Subsolver = Part<SubsolverState>;

/** Chooses, from each model, the units in which its steps are measured. `undefined` stands for the caller's units. */
export type Scaling = Part<(model: Model) => Float64Array | undefined>;

/** Judges a trial and adapts σ, Δ or μ. */
export type Control = Part<ControlState>;

/** One iteration. */
export interface Strategy extends Part<StrategyState> {
  /** The same strategy under another control. It shares the curvature, with all that this has learnt. */
  withControl?(control: Control): Strategy;
}

/** Where `x` lives. Its `start` may read only `n`, `linalg` and `scale` of the run. */
export type Domain = Part<DomainState>;

/** Decides when a run has ended. Every claim of convergence comes from it. */
export type ConvergenceTest = Part<ConvergenceState>;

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
