import { minimize, type Objective } from "arcopt";
import { shared } from "../shared.js";
import { figure, type Table } from "../table.js";

type Problem = Objective & { x0: Float64Array; lower: Float64Array; upper: Float64Array };

const CASES: [string, Record<string, number>][] = [
  ["COSINE", { N: 100_000 }],
  ["LIARWHD", { N: 100_000 }],
  ["NONDQUAR", { N: 100_000 }],
  ["OBSTCLAE", { PX: 300, PY: 300 }],
];

/** Large CUTEst problems. Their reader interprets them, so the solver's own time is given apart. */
export default async function (): Promise<Table[]> {
  const { loadProblem } = await import(shared("cutest/problems.mjs").href);
  const rows = CASES.map(([name, sizes]) => {
    const problem: Problem = loadProblem(name, sizes);
    const { x0, lower, upper } = problem;
    let inCallbacks = 0;
    const timed = (callback: "f" | "gradient" | "sparseHessian") => (x: Float64Array, out?: Float64Array) => {
      const begun = performance.now();
      const answer = problem[callback]?.(x, out as Float64Array);
      inCallbacks += performance.now() - begun;
      return answer;
    };
    const objective = { f: timed("f"), gradient: timed("gradient"), sparseHessian: timed("sparseHessian") };
    const begun = performance.now();
    const result = minimize(objective as Objective, x0, { lower, upper, gradientTolerance: 1e-8 });
    const elapsed = performance.now() - begun;
    return {
      problem: name,
      n: x0.length,
      status: result.status,
      f: Number(result.f.toPrecision(8)),
      iterations: result.iterations,
      Hessians: result.evaluations.hessian,
      analyses: result.diagnostics.counters.sparseAnalyses,
      factorizations: result.diagnostics.counters.sparseFactorizations,
      "solver (s)": figure((elapsed - inCallbacks) / 1000),
      "callbacks (s)": figure(inCallbacks / 1000),
    };
  });
  return [{ title: "Sparse Hessians, to a projected gradient of 1e-8", rows }];
}
