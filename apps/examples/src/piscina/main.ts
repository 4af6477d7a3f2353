// Solves the same problem on one thread and on every core, and prints the speed-up.
import { availableParallelism } from "node:os";
import { solveOnThreads } from "./threads.js";

const CELLS = 600;

const times: number[] = [];
for (const threads of [1, availableParallelism()]) {
  const { result, seconds } = await solveOnThreads(threads, CELLS);
  times.push(seconds);
  console.log(`With ${threads} at a time, ${result.evaluations.f} simulations took ${seconds.toFixed(1)} s.`);
  console.log(`The status is ${result.status}, at the powers ${Array.from(result.x, (x) => x.toFixed(4)).join(", ")}.`);
}
console.log(`The speed-up is ${(times[0] / times[1]).toFixed(2)}.`);
