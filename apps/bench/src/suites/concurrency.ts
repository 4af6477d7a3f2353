// What concurrency saves: rounds of calls, and the time of the Piscina example.
import { availableParallelism } from "node:os";
import { createSolver } from "arcopt";
import { figure, type Table } from "../table.js";

const N = 16;
const CELLS = 600;
const EXAMPLE = new URL("../../../examples/dist/piscina/threads.js", import.meta.url).href;

const rosenbrock = (x: Float64Array): number =>
  x.reduce((sum, value, i) => (i === 0 ? 0 : sum + 100 * (value - x[i - 1] ** 2) ** 2 + (1 - x[i - 1]) ** 2), 0);

function roundsAt(concurrency: number): Table["rows"][number] {
  const solver = createSolver(new Float64Array(N), { concurrency });
  let rounds = 0;
  for (; !solver.result; rounds++) solver.tellAll(solver.askAll().map(({ x }) => rosenbrock(x)));
  return { concurrency, status: solver.result.status, calls: solver.result.evaluations.f, rounds };
}

export default async function (): Promise<Table[]> {
  const { solveOnThreads } = await import(EXAMPLE);
  const timed: Table["rows"] = [];
  let alone: number | undefined;
  for (const threads of [1, availableParallelism()]) {
    const { result, seconds } = await solveOnThreads(threads, CELLS);
    alone ??= seconds as number;
    timed.push({ threads, calls: result.evaluations.f, seconds: figure(seconds), "speed-up": figure(alone / seconds) });
  }
  return [
    {
      title: `Rounds of calls for Rosenbrock's function of ${N} variables, given only f`,
      rows: [1, 4, 16, 64].map(roundsAt),
    },
    { title: "The Piscina example, with the time to start its threads", rows: timed },
  ];
}
