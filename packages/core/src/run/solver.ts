// The driver that hands the loop's requests to the caller.

import { batchOf, type Request } from "../evaluation/task.js";
import { CALLBACKS } from "../input/callbacks.js";
import type { Callback } from "../input/objective.js";
import type { Options } from "../input/options.js";
import { checkValue, describe, is, isList } from "../input/validate.js";
import type { Result } from "../result/result.js";
import type { ConcurrencyOptions } from "./awaiting.js";
import { solve } from "./loop.js";
import { settle } from "./settings.js";

/** A run whose loop the caller owns. */
export interface Solver {
  /** The evaluation that the solver waits for, or `undefined` once it has a `result`. */
  ask(): Request | undefined;
  /** Answers the request as its callback would: with the value, or with nothing after filling `out`. */
  tell(answer?: unknown): void;
  readonly result: Result | undefined;
}

/** A solver that can also hand out several evaluations at once. */
export interface BatchSolver extends Solver {
  /** Up to `concurrency` evaluations that do not depend on each other. The list is empty once there is a `result`. */
  askAll(): Request[];
  /** Answers all the requests of `askAll`, in their order. */
  tellAll(answers: ArrayLike<unknown>): void;
}

export interface SolverOptions extends ConcurrencyOptions {
  /** The callbacks beside `f` whose requests you can answer. Default: none. */
  derivatives?: readonly Exclude<Callback, "f">[];
}

/** Checks the option `derivatives`, and gives it in the form of `offersOf`. */
export function offersFrom(derivatives: SolverOptions["derivatives"] = []) {
  checkValue("derivatives", derivatives, { type: "object", expected: "an array of names", test: Array.isArray });
  for (const name of derivatives) checkValue("Each of derivatives", name, is.oneOf(...CALLBACKS));
  return Object.fromEntries(["f", ...derivatives].map((name) => [name, true])) as Partial<Record<Callback, boolean>>;
}

/** Ask/tell: minimizes with no callbacks, by asking for one evaluation at a time or for a batch. */
export function createSolver(x0: ArrayLike<number>, options: Options & SolverOptions): BatchSolver {
  const { derivatives, concurrency = 1, ...rest } = options ?? {};
  checkValue("concurrency", concurrency, is.positiveCount);
  const task = solve({ ...settle(offersFrom(derivatives), x0, rest as Options, 1), concurrency });
  /** The present batch, and how many of its requests have been answered. */
  let batch: readonly Request[] = [];
  let answered = 0;
  let result: Result | undefined;
  let failure: { error: unknown } | undefined;

  /** Passes an answer on, and answers the requests that bring their own callback. */
  function advance(answer?: unknown): void {
    for (let step = task.next(answer); ; ) {
      if (++answered >= batch.length) [batch, answered] = [step.done ? [] : batchOf(step.value), 0];
      if (step.done) result = step.value;
      if (step.done || !step.value.callback) return;
      step = task.next(step.value.callback(step.value.x));
    }
  }

  function ask(): Request | undefined {
    if (failure) throw failure.error;
    return batch[answered];
  }

  function tell(answer?: unknown): void {
    if (!ask()) throw new TypeError("tell() has nothing to answer: the run has ended.");
    try {
      advance(answer);
    } catch (error) {
      failure = { error };
      throw error;
    }
  }

  function askAll(): Request[] {
    const open = ask() ? batch.slice(answered) : [];
    return open.filter(({ callback }) => !callback).slice(0, concurrency);
  }

  function tellAll(answers: ArrayLike<unknown>): void {
    const { length } = askAll();
    if (length === 0) throw new TypeError("tellAll() has nothing to answer: the run has ended.");
    if (!isList(answers) || answers.length !== length)
      throw new TypeError(
        `tellAll() needs an array of length ${length}, one answer a request, not ${describe(answers)}.`,
      );
    for (let k = 0; k < length; k++) tell(answers[k]);
  }

  advance();
  return {
    ask,
    tell,
    askAll,
    tellAll,
    get result() {
      return result;
    },
  };
}
