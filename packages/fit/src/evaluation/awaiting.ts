// Does work whose calls may return promises.
import { type Call, Interruption, type Work } from "./work.js";

/** Calls that never really wait would keep timers from firing, so the work pauses after this many milliseconds. */
const LONGEST_TURN = 20;

/**
 * Keeps up to `concurrency` calls in flight. Once the signal is aborted or a call has failed, no more are started, and
 * the work is left to finish with what it has. The error of a call gets that outcome as its member `result`.
 */
export async function runAwaiting<T>(work: Work<T>, concurrency: number, signal?: AbortSignal): Promise<T> {
  const failures: unknown[] = [];
  let turn = performance.now();
  let next = work.next();
  while (!next.done) {
    if (performance.now() - turn > LONGEST_TURN) {
      await new Promise((resume) => setTimeout(resume));
      turn = performance.now();
    }
    const answers = await answerAll(next.value, concurrency, failures, signal);
    const cause = failures.length > 0 ? "because a call failed" : "by the signal";
    try {
      next = answers ? work.next(answers) : work.throw(new Interruption(`Stopped ${cause}.`));
    } catch (thrown) {
      if (!(thrown instanceof Interruption)) throw thrown;
      throw failures.length > 0 ? failures[0] : signal?.reason;
    }
  }
  if (failures.length === 0) return next.value;
  const [error] = failures;
  if (error instanceof Object && !("result" in error)) Reflect.set(error, "result", next.value);
  throw error;
}

/** Waits for every call that it starts. It gives the answers only if it has them all. */
async function answerAll(calls: readonly Call[], concurrency: number, failures: unknown[], signal?: AbortSignal) {
  const answers: unknown[] = new Array(calls.length);
  let [started, answered] = [0, 0];
  const lane = async () => {
    while (started < calls.length && failures.length === 0 && !signal?.aborted) {
      const index = started++;
      try {
        const answer = calls[index].make();
        answers[index] = calls[index].read(isThenable(answer) ? await answer : answer);
        answered++;
      } catch (failure) {
        // A call that was given the same signal rejects when that is aborted, which is no failure of the fit.
        if (!signal?.aborted) failures.push(failure);
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(concurrency, calls.length) }, lane));
  return answered === calls.length ? answers : undefined;
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}
