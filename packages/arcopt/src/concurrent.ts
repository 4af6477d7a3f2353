// The entry points that can have several evaluations under way at once.
import type { ConstrainedResult, Constraints } from "@arcopt/constraints";
import type {
  AsyncObjective,
  BatchSolver,
  ConcurrencyOptions,
  ObjectiveOrFunction,
  Result,
  SolverOptions,
} from "@arcopt/core";
import * as core from "@arcopt/core";
import { choose, type Options } from "./choose.js";

export interface AsyncOptions extends Options, ConcurrencyOptions {}

/** With `constraints`, the result always has `multipliers` and `violation`. */
export function minimizeAsync(
  objective: ObjectiveOrFunction<AsyncObjective>,
  x0: ArrayLike<number>,
  options: AsyncOptions & { constraints: Constraints },
): Promise<ConstrainedResult>;
/**
 * As `minimize`, with callbacks that may return promises. If one of them fails, the run waits for the calls in flight
 * and rejects with that error, whose member `result` then holds the best point so far.
 */
export function minimizeAsync(
  objective: ObjectiveOrFunction<AsyncObjective>,
  x0: ArrayLike<number>,
  options?: AsyncOptions,
): Promise<Result>;
export async function minimizeAsync(
  objective: ObjectiveOrFunction<AsyncObjective>,
  x0: ArrayLike<number>,
  options: AsyncOptions = {},
): Promise<Result> {
  core.checkValue("options", options, { type: "object", expected: "an object", test: (given) => !core.isList(given) });
  const { concurrency, ...rest } = options;
  return core.minimizeAsync(objective, x0, { ...choose(core.offersOf(objective), x0, rest, objective), concurrency });
}

/** Ask/tell: minimizes with no callbacks, by asking for one evaluation at a time or for a batch. */
export function createSolver(x0: ArrayLike<number>, options: Options & SolverOptions = {}): BatchSolver {
  const { derivatives, concurrency, ...rest } = options;
  return core.createSolver(x0, { ...choose(core.offersFrom(derivatives), x0, rest), derivatives, concurrency });
}
