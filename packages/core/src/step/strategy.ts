// What a strategy does during a run.
import type { Task } from "../evaluation/task.js";
import type { Model, Subproblem } from "../model/model.js";
import type { StepRecord } from "../result/result.js";
import type { Prepared } from "./seam.js";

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
