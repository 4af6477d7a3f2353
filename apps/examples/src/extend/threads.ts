// Logistic regression with the data split among worker threads, each of which sums over its own share.
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { minimizeAsync, type Result } from "arcopt";
import type { Observation, Question } from "./worker.js";

export async function fitAcrossThreads(data: Observation[], threads: number): Promise<Result> {
  const workers = Array.from({ length: threads }, (_, k) => {
    const workerData = data.filter((_, i) => i % threads === k);
    return new Worker(new URL("./worker.js", import.meta.url), { workerData });
  });

  // The solver waits for each answer before it asks again, so replies need no identifiers.
  async function sum(question: Question): Promise<number[]> {
    const replies = workers.map(async (worker): Promise<number[]> => {
      worker.postMessage(question);
      return (await once(worker, "message"))[0];
    });
    return (await Promise.all(replies)).reduce((total, share) => total.map((value, i) => value + share[i]));
  }

  try {
    return await minimizeAsync(
      { f: async (x) => (await sum({ kind: "f", x }))[0], gradient: (x) => sum({ kind: "gradient", x }) },
      new Float64Array(data[0].features.length),
    );
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
