// Runs independent tasks side by side, so that their requests form batches.

import { batchOf, type Request, type Task } from "./task.js";

/** A task that has begun, and the request that it waits for. */
interface Lane<T> {
  readonly index: number;
  readonly task: Task<T>;
  request?: Request;
}

/**
 * Runs `count` tasks, at most `width` of them at a time, and returns their results in order. In each round the next
 * requests of all of them make one batch. The answers are passed on in the order of the tasks, so nothing depends on
 * which answer arrived first.
 *
 * If a task throws, the later ones are dropped and the earlier ones are finished. The error that comes out is then the
 * one that would have come out had the tasks run one after another.
 */
export function* lockstep<T>(count: number, taskOf: (index: number) => Task<T>, width: number): Task<T[]> {
  const results: T[] = [];
  let end = count;
  let failure: unknown;

  function advance(lane: Lane<T>, answer?: unknown): void {
    lane.request = undefined;
    if (lane.index >= end) return;
    try {
      const step = lane.task.next(answer);
      if (step.done) results[lane.index] = step.value;
      else lane.request = step.value;
    } catch (thrown) {
      end = lane.index;
      failure = thrown;
    }
  }

  let lanes: Lane<T>[] = [];
  for (let begun = 0; begun < end || lanes.length > 0; lanes = lanes.filter(({ request }) => request)) {
    while (begun < end && lanes.length < width) {
      const lane: Lane<T> = { index: begun, task: taskOf(begun++) };
      advance(lane);
      if (lane.request) lanes.push(lane);
    }
    // A task may be running a batch of its own, which then joins this one.
    const round = lanes.flatMap((lane) => batchOf(lane.request as Request).map((request) => ({ lane, request })));
    const batch = round.map(({ request }) => request);
    for (const [k, { lane, request }] of round.entries()) advance(lane, yield k > 0 ? request : { ...request, batch });
  }
  if (end < count) throw failure;
  return results;
}
