import type { Subject } from "../record/subject.js";
import type { Tape } from "../tape/tape.js";

/** The plain function's values at a point. */
export interface Sample {
  readonly point: Float64Array;
  readonly values: Float64Array;
}

/** What the handling of special points needs of the replayer. */
export interface Paths {
  readonly subject: Subject;
  /** The plain function at a point that nobody asked for, if it has a value there. */
  sample(point: Float64Array): Sample | undefined;
  /** The tape of the path that the function takes at `point`, evaluated there. */
  pathAt(point: Float64Array, expected: Float64Array): Tape;
}
