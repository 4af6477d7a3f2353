// How the time and the memory of a real problem grow with its size, with a sparse Hessian and with only a gradient.
import { minimize, type Objective } from "arcopt";
import { shared } from "../shared.js";
import { figure, type Table } from "../table.js";

type Problem = Objective & { x0: Float64Array; lower: Float64Array; upper: Float64Array };
type Callback = "f" | "gradient" | "sparseHessian";

/** Each problem at a usual size, and at ten times that. */
const CASES: [string, Record<string, number>, Record<string, number>][] = [
  ["COSINE", { N: 10_000 }, { N: 100_000 }],
  ["NONDQUAR", { N: 5000 }, { N: 50_000 }],
  ["TRIDIA", { N: 5000 }, { N: 50_000 }],
  ["OBSTCLBM", { PX: 75, PY: 75 }, { PX: 237, PY: 237 }],
];
const TRACKS: Record<string, Callback[]> = {
  "sparse Hessian": ["f", "gradient", "sparseHessian"],
  gradient: ["f", "gradient"],
};

/** The problems' reader interprets them, so the time of the callbacks is left out. */
function measure(problem: Problem, callbacks: Callback[]) {
  const { x0, lower, upper } = problem;
  const before = process.memoryUsage().external;
  let [inCallbacks, peak] = [0, before];
  const timed = (callback: Callback) => (x: Float64Array, out: Float64Array) => {
    const begun = performance.now();
    const answer = problem[callback]?.(x, out);
    peak = Math.max(peak, process.memoryUsage().external);
    inCallbacks += performance.now() - begun;
    return answer;
  };
  const objective = Object.fromEntries(callbacks.map((callback) => [callback, timed(callback)]));
  const begun = performance.now();
  const result = minimize(objective as unknown as Objective, x0, { lower, upper, gradientTolerance: 1e-5 });
  return { result, milliseconds: performance.now() - begun - inCallbacks, megabytes: (peak - before) / 1e6 };
}

export default async function growth(): Promise<Table[]> {
  const { loadProblem } = await import(shared("cutest/problems.mjs").href);
  const rows: Table["rows"] = [];
  for (const [name, ...sizes] of CASES) {
    const [usual, large]: Problem[] = sizes.map((size) => loadProblem(name, size));
    for (const [given, callbacks] of Object.entries(TRACKS)) {
      // The first solve compiles the code.
      const [, before, after] = [usual, usual, large].map((problem) => measure(problem, callbacks));
      rows.push({
        problem: name,
        given,
        n: large.x0.length,
        status: after.result.status,
        ms: figure(after.milliseconds),
        "time, times n/10": figure(after.milliseconds / before.milliseconds),
        "gradients, times n/10": figure(after.result.evaluations.gradient / before.result.evaluations.gradient),
        "MB of arrays, garbage included": figure(after.megabytes),
      });
    }
  }
  return [{ title: "Real problems at ten times their usual size", rows }];
}
