// Problems solved and calls made on the CUTEst tracks, beside the peers' recorded runs.
import { judge, judgeRuns, TRACKS } from "../judge.js";
import type { Table } from "../table.js";

export default async function cutest(): Promise<Table[]> {
  const tables = TRACKS.map((track): Table => {
    const { table, problems } = judgeRuns(track);
    const rows = Object.entries(table).map(([solver, { solved, falseClaims, leftBounds, ...ratios }]) => ({
      solver: solver === "ours" ? "arcopt" : solver,
      solved,
      ...(falseClaims !== undefined && { "false claims": falseClaims, "left bounds": leftBounds }),
      ...ratios,
    }));
    return { title: `CUTEst ${track}: ${problems} problems`, rows };
  });
  const rows = ["unconstrained/hessian", "bounded/hessian", "equality/hessian"].flatMap((track) =>
    ["1", "1e8", "1e-8"].map((factor) => {
      const { solved, falseClaims } = judge(track, { FACTOR: factor }).ours;
      return { track, "f multiplied by": factor, solved, "false claims": falseClaims };
    }),
  );
  return [...tables, { title: "CUTEst with default options, and no gradientTolerance", rows }];
}
