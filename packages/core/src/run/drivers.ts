// Three ways to answer the loop's requests.

import type { Request, Task } from "../evaluation/task.js";
import { CALLBACKS, call, checked, type ObjectiveOrFunction, offersOf } from "../input/callbacks.js";
import type { AsyncObjective, Callback, Objective } from "../input/objective.js";
import type { Options } from "../input/options.js";
import { checkValue, is } from "../input/validate.js";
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
  return drive(objective, solve(settle(offersOf(objective), x0, options, 1)));
}

/** Finds a local maximum. The result has the caller's sign. */
export function maximize(objective: ObjectiveOrFunction<Objective>, x0: ArrayLike<number>, options: Options): Result {
  return drive(objective, solve(settle(offersOf(objective), x0, options, -1)));
}

/** As `minimize`, with callbacks that may return promises. */
export async function minimizeAsync(
  objective: ObjectiveOrFunction<AsyncObjective>,
  x0: ArrayLike<number>,
  options: Options,
): Promise<Result> {
  const task = solve(settle(offersOf(objective), x0, options, 1));
  let next = task.next();
  while (!next.done) next = task.next(checked(objective, next.value, await call(objective, next.value)));
  return next.value;
}

/** A run whose loop the caller owns. */
export interface Solver {
  /** The evaluation that the solver waits for, or `undefined` once it has a `result`. */
  ask(): Request | undefined;
  /** Answers the request as its callback would: with the value, or with nothing after filling `out`. */
  tell(answer?: unknown): void;
  readonly result: Result | undefined;
}

export interface SolverOptions {
  /** The callbacks beside `f` whose requests you can answer. Default: none. */
  derivatives?: readonly Exclude<Callback, "f">[];
}

/** Checks the option `derivatives`, and gives it in the form of `offersOf`. */
export function offersFrom(derivatives: SolverOptions["derivatives"] = []) {
  checkValue("derivatives", derivatives, { type: "object", expected: "an array of names", test: Array.isArray });
  for (const name of derivatives) checkValue("Each of derivatives", name, is.oneOf(...CALLBACKS));
  return Object.fromEntries(["f", ...derivatives].map((name) => [name, true])) as Partial<Record<Callback, boolean>>;
}

/** Ask/tell: minimizes with no callbacks, by asking for one evaluation at a time. */
export function createSolver(x0: ArrayLike<number>, options: Options & SolverOptions): Solver {
  const { derivatives, ...rest } = options ?? {};
  const task = solve(settle(offersFrom(derivatives), x0, rest as Options, 1));
  /** Passes an answer on, and answers the requests that bring their own callback. */
  const advance = (answer?: unknown): IteratorResult<Request, Result> => {
    let step = task.next(answer);
    while (!step.done && step.value.callback) step = task.next(step.value.callback(step.value.x));
    return step;
  };
  let next = advance();
  let failure: { error: unknown } | undefined;
  const ask = (): Request | undefined => {
    if (failure) throw failure.error;
    return next.done ? undefined : next.value;
  };
  return {
    ask,
    tell(answer) {
      if (!ask()) throw new TypeError("tell() has nothing to answer: the run has ended.");
      try {
        next = advance(answer);
      } catch (error) {
        failure = { error };
        throw error;
      }
    },
    get result() {
      return next.done ? next.value : undefined;
    },
  };
}
