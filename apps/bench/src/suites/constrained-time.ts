// Whole solves under constraints, in turns with SciPy's SLSQP.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { minimize } from "arcopt";
import { TIMED } from "../constrained/problems.js";
import { figure, type Table } from "../table.js";
import { bestTime, inTurns } from "../timing.js";

function slsqp(name: string, n: number): { seconds: number; f: number; gradients: number } {
  const script = fileURLToPath(new URL("../../python/slsqp.py", import.meta.url));
  return JSON.parse(execFileSync("python3", [script, name, String(n)], { encoding: "utf8" }));
}

export default async function (): Promise<Table[]> {
  const rows = [10, 50, 200].flatMap((n) =>
    Object.entries(TIMED).map(([name, make]) => {
      const { objective, start, options } = make(n);
      const solve = () => minimize(objective, start, options);
      const [ours, theirs] = [solve(), slsqp(name, n)];
      const [seconds, peerSeconds] = inTurns(
        2,
        () => bestTime(solve, 2),
        () => slsqp(name, n).seconds,
      );
      return {
        problem: name,
        variables: n,
        status: ours.status,
        "our f less SLSQP's": figure(ours.f - theirs.f),
        gradients: ours.evaluations.gradient,
        "SLSQP's gradients": theirs.gradients,
        milliseconds: figure(1000 * seconds),
        "times as fast as SLSQP": figure(peerSeconds / seconds),
      };
    }),
  );
  return [{ title: "Time under constraints, with first derivatives only, beside SciPy's SLSQP with ftol 1e-10", rows }];
}
