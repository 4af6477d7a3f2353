// What a curvature does during a run.

import type { Task } from "../evaluation/task.js";
import type { Point } from "../run/point.js";
import type { Model } from "./model.js";

/** The capability of a curvature that builds its model from the steps of the run. */
export interface Learning {
  /** Sees every trial, and says whether the model changed. Only an accepted trial has its gradient evaluated. */
  learn(from: Point, to: Point, outcome: { accepted: boolean; rho: number }): Task<boolean>;
  /** Asks for a model made afresh, because the present one makes no progress. */
  refresh(): void;
}

export interface CurvatureState extends Partial<Learning> {
  /** The relative error of the model as the true Hessian. Absent if it cannot vouch for the curvature. */
  readonly accuracy?: number;
  /** The units in which its steps are best measured, where neither the control nor the caller gives any. */
  readonly units?: Float64Array;
  /** The model at the current point. Called once per point, and again after `learn` or `refresh` changed it. */
  model(point: Point): Task<Model>;
}
