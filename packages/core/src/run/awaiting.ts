// The driver for callbacks that return promises.

import { interrupter } from "../evaluation/budget.js";
import { refund } from "../evaluation/calls.js";
import { batchOf, Halt } from "../evaluation/task.js";
import { type ObjectiveOrFunction, offersOf, withNames } from "../input/callbacks.js";
import type { AsyncObjective } from "../input/objective.js";
import type { Options } from "../input/options.js";
import { checkValue, is } from "../input/validate.js";
import type { Result } from "../result/result.js";
import type { Verdict } from "../verdict/stopping.js";
import { answerAll, type Flight } from "./flight.js";
import { solve } from "./loop.js";
import { settle } from "./settings.js";
import { giveWay } from "./turns.js";

export interface ConcurrencyOptions {
  /** The most evaluations that may be under way at the same time. It changes no step of the run. Default 1. */
  concurrency?: number;
}

const FAILED: Verdict = { status: "stopped", reason: "error", message: "Stopped because a callback failed." };

/** Lets the caller who catches the error go on from the best point. An error's own `result` is left as it is. */
function carrying(error: unknown, result: Result): unknown {
  if (typeof error !== "object" || error === null) return error;
  const { result: present } = error as { result?: Partial<Result> };
  if (present === undefined || present?.message === FAILED.message) Reflect.set(error, "result", result);
  return error;
}

/**
 * As `minimize`, with callbacks that may return promises. If one of them fails, the run waits for the calls in flight
 * and rejects with that error, whose member `result` then holds the best point so far.
 */
export async function minimizeAsync(
  objective: ObjectiveOrFunction<AsyncObjective>,
  x0: ArrayLike<number>,
  options: Options & ConcurrencyOptions,
): Promise<Result> {
  const { concurrency = 1, ...rest } = options ?? {};
  checkValue("concurrency", concurrency, is.positiveCount);
  const settings = { ...settle(offersOf(objective), x0, rest as Options, 1), concurrency };
  const { signal } = settings;
  const interruption = interrupter(settings);
  // Even a run that is aborted from the outset evaluates its start.
  let hasValue = false;
  const mayStart = (): boolean => !hasValue || !interruption();
  const flight: Flight = { objective, concurrency, mayStart, pause: signal && (() => giveWay(signal)) };

  const task = solve(settings);
  let next = task.next();
  while (!next.done) {
    const batch = batchOf(next.value);
    const { answers, skipped, failure } = await answerAll(batch, flight);
    if (failure || skipped.length > 0) {
      // A call that was given the same signal rejects when that is aborted, which is no failure of the run.
      const verdict = failure && !signal?.aborted ? FAILED : (interruption() as Verdict);
      const result = task.throw(new Halt(verdict)).value as Result;
      for (const request of skipped) refund(result.evaluations, request);
      if (verdict === FAILED) throw carrying(failure?.error, result);
      return result;
    }
    hasValue ||= batch.some(({ kind, callback }) => kind === "f" && !callback);
    for (const answer of answers) next = task.next(answer);
  }
  return withNames(objective, next.value);
}
