// What a convergence test does during a run.

import type { Task } from "../evaluation/task.js";
import type { IterationRecord, StepRecord } from "../result/result.js";
import type { Verdict } from "./stopping.js";

/** Either the run ends, or a point that seemed to end it is left by a step that waits in `run.trial`. */
export type Finding =
  | { readonly verdict: Verdict; readonly exit?: undefined }
  | { readonly exit: StepRecord; readonly verdict?: undefined };

export interface ConvergenceState {
  /** Called once the start is evaluated, before anyone sees its record. */
  begin?(): Task<void>;
  /** Called at the start and after each iteration. The loop accepts an `exit`, and then refreshes the strategy. */
  review(record: IterationRecord): Task<Finding | undefined>;
}
