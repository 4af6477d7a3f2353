// Keeps several calls of one batch in flight.

import type { Request } from "../evaluation/task.js";
import { call, checked, isThenable, type ObjectiveOrFunction } from "../input/callbacks.js";
import type { AsyncObjective, SparseEntries } from "../input/objective.js";
import { isList } from "../input/validate.js";

/** What came of a batch, once none of its calls is in flight. */
export interface Outcome {
  /** In the order of the requests. */
  readonly answers: readonly unknown[];
  /** The requests whose calls were never started. */
  readonly skipped: readonly Request[];
  /** Of the calls that threw or rejected, the one that comes first in the batch. */
  readonly failure?: { readonly error: unknown };
}

export interface Flight {
  readonly objective: ObjectiveOrFunction<AsyncObjective>;
  readonly concurrency: number;
  /** Asked before each call but the first of a batch. */
  readonly mayStart: () => boolean;
  /** Awaited between calls. */
  readonly pause?: () => Promise<void>;
}

/** A callback may return the same array every time, and this run or another may call it again before that is read. */
function copyOf(answer: unknown): unknown {
  if (Array.isArray(answer)) return answer.map(copyOf);
  if (isList(answer)) return (answer as Float64Array).slice();
  const { rows, columns, values } = (answer ?? {}) as Partial<SparseEntries>;
  return isList(values) ? { rows, columns, values: copyOf(values) } : answer;
}

/** Makes the calls in order, up to `concurrency` at a time. After a failure it starts no more. It never rejects. */
export async function answerAll(batch: readonly Request[], flight: Flight): Promise<Outcome> {
  const { objective, concurrency, mayStart, pause } = flight;
  const answers: unknown[] = [];
  let failure: { index: number; error: unknown } | undefined;
  let [started, flying] = [0, 0];
  let onLanding: (() => void) | undefined;
  const landing = () => new Promise<void>((resume) => (onLanding = resume));

  async function launch(index: number): Promise<void> {
    flying++;
    try {
      const given = call(objective, batch[index]);
      const answer = checked(objective, batch[index], isThenable(given) ? await given : given);
      answers[index] = answer === batch[index].out ? answer : copyOf(answer);
    } catch (error) {
      if (!failure || index < failure.index) failure = { index, error };
    }
    flying--;
    onLanding?.();
  }

  for (const { out, callback } of batch) {
    if (failure || (started > 0 && !mayStart())) break;
    launch(started++);
    // An `async` callback that never waits has its array ready at once. This lets it be copied before the next call.
    if (out || callback) await undefined;
    if (flying >= concurrency) await landing();
    if (pause) await pause();
  }
  while (flying > 0) await landing();
  return { answers, skipped: batch.slice(started), failure };
}
