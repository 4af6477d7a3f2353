// How often multistart finds the lowest minimum, and at how many calls, beside SciPy's global methods.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import {
  type AsyncObjective,
  type MultistartOptions,
  type MultistartProgress,
  type MultistartResult,
  multistart,
} from "arcopt";
import { CLUSTER, isLowest, LANDSCAPES, objectiveOf } from "../multistart/problems.js";
import type { Table } from "../table.js";

const SEEDS = 20;
const CLUSTER_STARTS = 100;
const SCRIPT = fileURLToPath(new URL("../../python/global_search.py", import.meta.url));

interface Search {
  f: number;
  calls: number;
}

async function searches(objective: AsyncObjective, options: MultistartOptions): Promise<Search[]> {
  const found: Search[] = [];
  for (let seed = 0; seed < SEEDS; seed++) {
    const { best, evaluations } = await multistart(objective, { ...options, seed });
    found.push({ f: best.f, calls: evaluations.f });
  }
  return found;
}

const mean = (values: number[]): number => Math.round(values.reduce((a, b) => a + b) / values.length);

function summaryOf(found: Search[], least: number): string {
  const calls = mean(found.map((search) => search.calls));
  return `${found.filter(({ f }) => isLowest(f, least)).length}/${found.length}, ${calls}`;
}

async function cluster(): Promise<Table["rows"][number]> {
  const { objective, lower, upper, least } = CLUSTER;
  const onProgress = ({ best }: MultistartProgress): unknown => best && isLowest(best.f, least) && "stop";
  const found: MultistartResult[] = [];
  for (let seed = 0; seed < SEEDS; seed++)
    found.push(await multistart(objective, { lower, upper, starts: CLUSTER_STARTS, seed, onProgress }));
  return {
    starts: CLUSTER_STARTS,
    found: `${found.filter(({ best }) => isLowest(best.f, least)).length}/${SEEDS}`,
    "mean starts needed": mean(found.map(({ finished }) => finished)),
    "most starts needed": Math.max(...found.map(({ finished }) => finished)),
    "mean calls of f and gradient": mean(found.map(({ evaluations }) => evaluations.f + evaluations.gradient)),
  };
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
  return [
    { title: "Given only f: the searches that found the lowest minimum, and their mean number of calls", rows },
    {
      title: "13 Lennard-Jones atoms in a cube of side 3, with the gradient, until the lowest minimum is found",
      rows: [await cluster()],
    },
  ];
}
