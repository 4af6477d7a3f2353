// Spreads the simulations over a pool of worker threads.
import { minimizeAsync, type Result } from "arcopt";
import { Piscina } from "piscina";
import { START } from "../rod/simulation.js";

const SIMULATION = new URL("../rod/simulation.js", import.meta.url).href;

export async function solveOnThreads(threads: number, cells: number): Promise<{ result: Result; seconds: number }> {
  const began = performance.now();
  const pool = new Piscina({ filename: SIMULATION, minThreads: threads, maxThreads: threads });
  try {
    const misfit = (x: Float64Array): Promise<number> => pool.run({ powers: [...x], cells });
    const result = await minimizeAsync(misfit, START, { lower: 0, upper: 10, concurrency: threads });
    return { result, seconds: (performance.now() - began) / 1000 };
  } finally {
    await pool.destroy();
  }
}
