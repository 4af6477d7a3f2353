// What can stop an asynchronous fit between the solver's own checks: an interruption, or a promise from onIteration.
import type { Iteration, Options, Result } from "@arcopt/core";
import { ask, Interruption, type Work } from "../evaluation/work.js";

export class Watcher {
  /** Set once the fit must stop. */
  verdict?: Pick<Result, "converged" | "status" | "reason" | "message">;
  private pending?: Promise<unknown>;

  constructor(private readonly observer: Options["onIteration"]) {}

  readonly onIteration = (iteration: Iteration): unknown => {
    if (this.verdict) return "stop";
    const answer = this.observer?.(iteration);
    if (!(answer instanceof Promise)) return answer;
    this.pending = answer;
  };

  /** Does the work, after waiting for the last answer of `onIteration`. It gives nothing once the fit must stop. */
  *unlessStopped<T>(work: Work<T>): Work<T | undefined> {
    const { pending } = this;
    this.pending = undefined;
    try {
      // Even an empty batch lets an asynchronous fit pause, though its model may be a formula that makes no calls.
      if (!pending) yield [];
      else if (
        yield* ask(
          () => pending,
          (answer) => answer === "stop",
        )
      )
        this.stop("observer", "Stopped by onIteration.");
      return this.verdict ? undefined : yield* work;
    } catch (thrown) {
      if (!(thrown instanceof Interruption)) throw thrown;
      this.stop("interruption", thrown.message);
    }
  }

  private stop(reason: string, message: string): void {
    this.verdict ??= { converged: false, status: "stopped", reason, message };
  }
}
