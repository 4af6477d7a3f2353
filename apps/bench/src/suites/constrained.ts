// Problems with inequalities and nonlinear constraints: how many are solved, and in how many calls.
import { judgeConstrained } from "../constrained/judge.js";
import type { Table } from "../table.js";

export default async function (): Promise<Table[]> {
  return (["hessian", "gradient"] as const).map((track) => {
    const { problems, table } = judgeConstrained(track);
    const rows = Object.entries(table).map(([solver, score]) => {
      const ratios = ["f", "values", track].map((callback) => `our ${callback} calls / theirs`);
      return {
        solver: solver.replace("ours", "arcopt"),
        solved: score.solved,
        ...("falseClaims" in score && { "false claims": score.falseClaims, "left bounds": score.leftBounds }),
        ...Object.fromEntries(ratios.filter((key) => key in score).map((key) => [key, score[key]])),
      };
    });
    return { title: `CUTEst with general constraints, ${track} track: ${problems} problems, default options`, rows };
  });
}
