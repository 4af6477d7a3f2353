// The driver. It runs the solver, and leaves the simulations to worker processes that take them from a queue in Redis.
import { fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { minimizeAsync } from "arcopt";
import { START } from "../rod/simulation.js";
import { connect } from "./queue.js";
import { startServer } from "./server.js";

/** Jobs wait in the queue at no cost, so it is kept full enough for any likely number of workers. */
const CONCURRENCY = 64;

function wholeNumber(name: string, text: string, least: number): number {
  if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
  throw new RangeError(`--${name} must be a whole number of at least ${least}, not "${text}".`);
}

async function solve(url: string, workerCount: number, cells: number): Promise<void> {
  const queue = await connect(url);
  const workers = Array.from({ length: workerCount }, () => fork(new URL("./worker.js", import.meta.url), [url]));
  const ended = workers.map((worker) => once(worker, "exit"));
  if (workerCount === 0) console.log("Waiting for workers that were started elsewhere.");
  try {
    const result = await minimizeAsync((x) => queue.evaluate({ powers: [...x], cells }), START, {
      lower: 0,
      upper: 10,
      concurrency: CONCURRENCY,
      onIteration: ({ iteration, f }) => console.log(`Iteration ${iteration}: the misfit is ${f.toExponential(3)}.`),
    });
    console.log(`The status is ${result.status}, at the powers ${result.x.join(", ")}.`);
    console.log(`Of ${result.evaluations.f} simulations, ${queue.reused} were already stored.`);
  } finally {
    for (const worker of workers) worker.kill();
    await Promise.all([...ended, queue.close()]);
  }
}

async function main(): Promise<void> {
  const text = { type: "string" } as const;
  const { values } = parseArgs({ options: { redis: text, folder: text, workers: text, cells: text } });
  const { redis, folder = fileURLToPath(new URL("../../.redis", import.meta.url)) } = values;
  const workers = wholeNumber("workers", values.workers ?? "2", 0);
  const cells = wholeNumber("cells", values.cells ?? "600", 2 * START.length);
  if (redis !== undefined) {
    if (!/^rediss?:\/\/./.test(redis)) throw new TypeError("--redis must be an address such as redis://host:port.");
    return solve(redis, workers, cells);
  }
  const server = await startServer(folder);
  console.log(`Redis runs at ${server.url}. It keeps the values in ${folder}; delete that to start afresh.`);
  await solve(server.url, workers, cells).finally(server.stop);
}

await main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
