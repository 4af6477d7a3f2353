// Whole solves under constraints, in turns with SciPy's SLSQP.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { minimize } from "arcopt";
import { TIMED, type TimedProblem, withoutHessians } from "../constrained/problems.js";
import { figure, type Table } from "../table.js";
import { bestTime, inTurns } from "../timing.js";

function slsqp(name: string, n: number): { seconds: number; f: number } {
  const script = fileURLToPath(new URL("../../python/slsqp.py", import.meta.url));
  return JSON.parse(execFileSync("python3", [script, name, String(n)], { encoding: "utf8" }));
}

const solve = ({ objective, start, options }: TimedProblem) => minimize(objective, start, options);

export default async function (): Promise<Table[]> {
  const rows = [10, 50, 200].flatMap((n) =>
    Object.entries(TIMED).map(([name, make]) => {
      const forms = [make(n), withoutHessians(make(n))];
      const [ours, theirs] = [forms.map(solve), slsqp(name, n)];
      const timings = forms.map((problem) => () => bestTime(() => solve(problem), 2));
      const [exact, learnt, peer] = inTurns(2, ...timings, () => slsqp(name, n).seconds);
      return {
        problem: name,
        variables: n,
        converged: ours.every(({ converged }) => converged) ? "yes" : "no",
        "our f less SLSQP's": figure(Math.max(...ours.map(({ f }) => f)) - theirs.f),
        "SLSQP's milliseconds": figure(1000 * peer),
        "times as fast, with Hessians": figure(peer / exact),
        "times as fast, without": figure(peer / learnt),
      };
    }),
  );
  return [{ title: "Time under constraints, beside SciPy's SLSQP with gradients and an ftol of 1e-10", rows }];
}
