// Does work whose calls may return promises.
import { type Call, Interruption, type Work } from "./work.js";

/** Calls that never really wait would keep timers from firing, so the work pauses after this many milliseconds. */
const LONGEST_TURN = 20;

/** Keeps up to `concurrency` calls in flight. Once the signal is aborted, none is started and the work is told so. */
export async function runAwaiting<T>(work: Work<T>, concurrency: number, signal?: AbortSignal): Promise<T> {
  let turn = performance.now();
  let next = work.next();
  while (!next.done) {
    if (performance.now() - turn > LONGEST_TURN) {
      await new Promise((resume) => setTimeout(resume));
      turn = performance.now();
    }
    const answers = await answerAll(next.value, concurrency, signal);
    next = answers ? work.next(answers) : work.throw(new Interruption(signal?.reason));
  }
  return next.value;
}

/** After a call fails no other is started, and those in flight are waited for. It gives nothing if it was aborted. */
async function answerAll(calls: readonly Call[], concurrency: number, signal?: AbortSignal) {
  const answers: unknown[] = new Array(calls.length);
  const failures: unknown[] = [];
  let started = 0;
  const lane = async () => {
    while (started < calls.length && failures.length === 0 && !signal?.aborted) {
      const index = started++;
      try {
        const answer = calls[index].make();
        answers[index] = calls[index].read(isThenable(answer) ? await answer : answer);
      } catch (failure) {
        failures.push(failure);
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(concurrency, calls.length) }, lane));
  // A call that was given the same signal rejects when it is aborted, which is no failure of the fit.
  if (signal?.aborted && (failures.length > 0 || started < calls.length)) return undefined;
  if (failures.length > 0) throw failures[0];
  return answers;
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}
