import type { Evaluations, Result } from "@arcopt/core";
import type { AsyncOptions } from "../concurrent.js";

/** All the options of `minimizeAsync`. `maxEvaluations`, `timeLimit` and `concurrency` hold for the whole search. */
export interface MultistartOptions extends AsyncOptions {
  /** How many starts to spread over the box, or the starts themselves. Default 20 and 5 a variable, at most 100. */
  starts?: number | readonly ArrayLike<number>[];
  /** The same seed gives the same starts. Default 0. */
  seed?: number;
  /** Called after each start, in their order. Returning `"stop"`, or a promise of it, ends the search. */
  onProgress?: (progress: MultistartProgress) => unknown;
}

export interface LocalMinimum {
  x: Float64Array;
  f: number;
  /** How many starts led here. */
  count: number;
}

/** What the search has found so far. */
export interface MultistartProgress {
  /** How many starts have ended, and how many were planned. */
  finished: number;
  total: number;
  /** The run that got lowest within the constraints. It is absent while every start has thrown. */
  best?: Result;
  /** The distinct points at which runs converged, lowest first. */
  minima: LocalMinimum[];
  /** The calls of all these starts together. */
  evaluations: Evaluations;
  /** The starts whose runs threw an error. */
  failures: { start: Float64Array; error: unknown }[];
}

export interface MultistartResult extends MultistartProgress {
  best: Result;
  /** What was found, and why the search ended. */
  message: string;
}
