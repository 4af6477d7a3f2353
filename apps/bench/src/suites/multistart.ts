// How often multistart finds the lowest minimum, and at how many calls, beside SciPy's global methods.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { type AsyncObjective, type MultistartOptions, multistart } from "arcopt";
import { CLUSTER, isLowest, LANDSCAPES, objectiveOf } from "../multistart/problems.js";
import type { Table } from "../table.js";

const SEEDS = 20;
const SCRIPT = fileURLToPath(new URL("../../python/global_search.py", import.meta.url));

interface Search {
  f: number;
  calls: number;
}

async function searches(objective: AsyncObjective, options: MultistartOptions): Promise<Search[]> {
  const found: Search[] = [];
  for (let seed = 0; seed < SEEDS; seed++) {
    const { best, evaluations } = await multistart(objective, { ...options, seed });
    found.push({ f: best.f, calls: evaluations.f + evaluations.gradient });
  }
  return found;
}

function summaryOf(found: Search[], least: number): string {
  const calls = Math.round(found.reduce((sum, search) => sum + search.calls, 0) / found.length);
  return `${found.filter(({ f }) => isLowest(f, least)).length}/${found.length}, ${calls}`;
}

export default async function (): Promise<Table[]> {
  const rows: Table["rows"] = [];
  for (const problem of LANDSCAPES) {
    const { name, lower, upper, least } = problem;
    const output = execFileSync("python3", [SCRIPT, JSON.stringify(problem), String(SEEDS)], { encoding: "utf8" });
    const ours = await searches({ f: objectiveOf(problem).f }, { lower, upper });
    const all = Object.entries<Search[]>({ multistart: ours, ...JSON.parse(output) });
    rows.push({
      problem: name,
      ...Object.fromEntries(all.map(([method, found]) => [method, summaryOf(found, least)])),
    });
  }
  const { objective, lower, upper, least } = CLUSTER;
  const cluster: Table["rows"] = [];
  for (const starts of [100, 200])
    cluster.push({ starts, multistart: summaryOf(await searches(objective, { lower, upper, starts }), least) });
  return [
    { title: "Given only f: the searches that found the lowest minimum, and their mean number of calls", rows },
    {
      title: "The same for 13 Lennard-Jones atoms in a cube of side 3, counting calls of f and its gradient",
      rows: cluster,
    },
  ];
}
