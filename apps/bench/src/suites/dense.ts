// Whole solves with a dense Hessian, beside SciPy's trust-exact.
import { minimize, type Objective } from "arcopt";
import { scipy, shared } from "../shared.js";
import { figure, type Table } from "../table.js";
import { bestTime, inTurns } from "../timing.js";

export default async function dense(): Promise<Table[]> {
  const { problems } = await import(shared("speed/problems.mjs").href);
  const rows: Table["rows"] = [];
  for (const name of ["convex", "saddles"]) {
    for (const n of [10, 50, 200, 500, 1000]) {
      const problem: Objective & { x0: Float64Array } = problems[name](n);
      const solve = () => minimize(problem, problem.x0, { gradientTolerance: 1e-5 });
      const { converged, message, f, iterations } = solve();
      if (!converged) throw new Error(`${name} at n = ${n}: ${message}`);
      let reached = Number.NaN;
      const [seconds, peer] = inTurns(
        5,
        () => bestTime(solve),
        () => {
          const theirs = scipy(name, n);
          reached = Number(theirs.f);
          return theirs.seconds;
        },
      );
      const above = (100 * (f - reached)) / Math.abs(reached);
      rows.push({
        case: name,
        n,
        iterations,
        "arcopt ms": figure(1000 * seconds),
        "SciPy ms": figure(1000 * peer),
        "times as fast": figure(peer / seconds),
        "f above SciPy's, %": Number(above.toFixed(1)),
      });
    }
  }
  return [{ title: "Dense Hessian: whole solves against SciPy's trust-exact", rows }];
}
