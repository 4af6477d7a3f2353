// A worker process. Start any number of them, on any machine that can reach the server: node worker.js redis://host:port
import { Worker } from "bullmq";
import { QUEUE } from "./queue.js";

/** If a worker gives no sign of life for so many milliseconds, its job goes to another. */
const PATIENCE = 3000;

const [url] = process.argv.slice(2);
if (!url) throw new TypeError("Give the address of the Redis server, as in: node worker.js redis://host:port");

// The simulation runs on a thread of its own, so that this one stays free to give those signs.
new Worker(QUEUE, new URL("./job.js", import.meta.url), {
  connection: { url },
  useWorkerThreads: true,
  lockDuration: PATIENCE,
  stalledInterval: PATIENCE,
  maxStalledCount: 5,
}).on("error", (error) => console.error(error.message));

// A worker that main.ts started ends with it, even if that is killed.
process.on("disconnect", () => process.exit());
