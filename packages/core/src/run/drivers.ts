// The drivers for synchronous callbacks. The other two are in awaiting.ts and solver.ts.

import type { Task } from "../evaluation/task.js";
import { call, checked, type ObjectiveOrFunction, offersOf, withNames } from "../input/callbacks.js";
import type { Objective } from "../input/objective.js";
import type { Options } from "../input/options.js";
import type { Result } from "../result/result.js";
import { solve } from "./loop.js";
import { settle } from "./settings.js";

/** Runs a task to its end on synchronous callbacks. */
export function drive<T>(objective: ObjectiveOrFunction<Objective>, task: Task<T>): T {
  let next = task.next();
  while (!next.done) next = task.next(checked(objective, next.value, call(objective, next.value)));
  return next.value;
}

/** Finds a local minimum of the objective, from `x0`. */
export function minimize(objective: ObjectiveOrFunction<Objective>, x0: ArrayLike<number>, options: Options): Result {
  return withNames(objective, drive(objective, solve(settle(offersOf(objective), x0, options, 1))));
}

/** Finds a local maximum. The result has the caller's sign. */
export function maximize(objective: ObjectiveOrFunction<Objective>, x0: ArrayLike<number>, options: Options): Result {
  return withNames(objective, drive(objective, solve(settle(offersOf(objective), x0, options, -1))));
}
