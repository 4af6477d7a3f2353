// An objective whose values are computed by jobs in a queue.
import { createHash } from "node:crypto";
import { Queue, QueueEvents } from "bullmq";
import type { Experiment } from "../rod/simulation.js";

/** Stored values are reused for ever, so this name must change whenever the simulation does. */
export const QUEUE = "arcopt-rod-1";

export interface Evaluations {
  evaluate(experiment: Experiment): Promise<number>;
  /** How many values were already stored when they were asked for. */
  readonly reused: number;
  close(): Promise<void>;
}

/** BullMQ would wait for ever for a server that is not there. */
async function checkReachable(url: string): Promise<void> {
  const queue = new Queue(QUEUE, { connection: { url, retryStrategy: () => null } }).on("error", () => {});
  try {
    await queue.waitUntilReady();
  } catch (cause) {
    throw new Error(`Cannot use the Redis server at ${new URL(url).host}: ${(cause as Error).message}`, { cause });
  } finally {
    await queue.close();
  }
}

export async function connect(url: string): Promise<Evaluations> {
  await checkReachable(url);
  const queue = new Queue<Experiment, string>(QUEUE, { connection: { url } });
  const events = new QueueEvents(QUEUE, { connection: { url } });
  // Each job that is waited for adds a listener, and Node would take more than ten of them for a leak.
  queue.setMaxListeners(0);
  await events.waitUntilReady();
  const evaluations = {
    reused: 0,
    async evaluate(experiment: Experiment): Promise<number> {
      // The point names its job. The solver asks for the same points on every run, so after a restart it finds the jobs
      // that it had added, and BullMQ adds none of them twice.
      const jobId = `at-${createHash("sha256").update(JSON.stringify(experiment)).digest("hex")}`;
      const state = await queue.getJobState(jobId);
      const job = await queue.add("misfit", experiment, { jobId });
      if (state === "completed") evaluations.reused++;
      if (state === "failed") await job.retry();
      return Number(await job.waitUntilFinished(events));
    },
    async close(): Promise<void> {
      await Promise.all([queue.close(), events.close()]);
    },
  };
  return evaluations;
}
