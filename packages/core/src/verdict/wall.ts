// A start on the wall of an exponential, such as a·exp(k·t) with k far too large. Newton's method gains only a constant
// factor a step there, or sends `a` to zero and ends in a valley that takes thousands of steps. Following the steepest
// variable alone for as long as `f` falls gets down at once.

import { maxNorm } from "../algebra/vector.js";
import type { Task } from "../evaluation/task.js";
import type { IterationRecord, StepRecord } from "../result/result.js";
import type { Run } from "../run/parts.js";
import { rayOf, stepAlong } from "./ray.js";
import type { ConvergenceState, Finding } from "./seam.js";
import { alongAxis, FIRST, walk } from "./walk.js";

/** A wall has `f` above this. Only the cost of a walk depends on it, so its having the units of `f` does no harm. */
const ASTRONOMICAL = 1e15;
/** On a wall `log f` changes by more than this over a variable's size. For a polynomial that is at most its degree. */
const STEEP = 15;

/** A step down the wall, if the current point is on one. */
function* slide(run: Run): Task<StepRecord | undefined> {
  const { point, domain } = run;
  // Under constraints other than bounds, and on manifolds, no variable can move alone.
  if (!(point.f > ASTRONOMICAL && domain.separable && point.violation === undefined)) return;
  const slopes = point.gradient.map((slope, i) => slope * run.size(i, point.x[i]));
  const steepest = maxNorm(slopes);
  if (!(steepest > STEEP * point.f)) return;
  const i = slopes.findIndex((slope) => Math.abs(slope) === steepest);
  const direction = new Float64Array(run.n);
  direction[i] = -Math.sign(slopes[i]) * run.size(i, point.x[i]);
  const end = yield* walk(rayOf(run, direction, 1), alongAxis(FIRST, 0), run.noise);
  if (end.kind === "falls") return yield* stepAlong(run, direction, end.distance);
}

/** The review of a convergence test, after steps down whatever walls the run starts on. */
export function afterWalls(run: Run, test: ConvergenceState): ConvergenceState["review"] {
  let descending = true;
  function* descend(record: IterationRecord): Task<Finding | undefined> {
    const finding = yield* test.review(record);
    const exit = finding ? undefined : yield* slide(run);
    descending = exit !== undefined && run.trial.f < run.point.f / STEEP;
    return exit ? { exit } : finding;
  }
  return (record) => (descending ? descend(record) : test.review(record));
}
