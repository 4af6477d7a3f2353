// Problems solved and calls made from values of `f` alone, beside the peers' recorded runs.
import { figure, type Table } from "../table.js";
import { judgeValues, medianRatio, runModels, VALUE_TRACKS } from "../values.js";

export default async function values(): Promise<Table[]> {
  const tables = VALUE_TRACKS.map((track): Table => {
    const { table, problems } = judgeValues(track);
    const rows = Object.entries(table).map(([solver, { solved, falseClaims, falseAlarms, leftBounds, ...ratio }]) => ({
      solver: solver === "ours" ? "arcopt" : solver,
      solved,
      ...(falseClaims !== undefined && {
        "false claims": falseClaims,
        "false alarms": falseAlarms,
        "left bounds": leftBounds,
      }),
      ...ratio,
    }));
    return { title: `Values of f alone, ${track}: ${problems} problems`, rows };
  });
  const runs = await runModels();
  const rows = runs.map(({ model, solved, status, calls, nlminbCalls }) => ({
    model,
    solved: solved ? "yes" : "no",
    status,
    "arcopt's calls": calls,
    "nlminb's calls": nlminbCalls,
  }));
  const title = `Statistical models from f alone: the median ratio of all calls is ${figure(medianRatio(runs))}`;
  return [...tables, { title, rows }];
}
