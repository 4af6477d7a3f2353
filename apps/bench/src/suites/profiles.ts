// Performance profiles (Dolan and Moré, 2002): the share of problems solved within a ratio of the fewest calls.
import { readFileSync } from "node:fs";
import { judgeRuns, type Outcome, TRACKS } from "../judge.js";
import { shared } from "../shared.js";
import { figure, type Table } from "../table.js";

const DEAREST: Record<string, string> = { hessian: "hessian", product: "hessianProduct", gradient: "gradient" };
const RATIOS = Array.from({ length: 15 }, (_, k) => 2 ** (k / 2));

export default async function profiles(): Promise<Table[]> {
  const { columns, tracks } = JSON.parse(readFileSync(shared("cutest/reference.json"), "utf8"));
  return TRACKS.map((track) => {
    // No peer on the equality track both counts Hessians and solves most problems.
    const callback = track.startsWith("equality") ? "f" : DEAREST[track.split("/")[1]];
    const { runs } = judgeRuns(track);
    const names = Object.keys(runs);
    const cost = (outcome: Outcome): number => (outcome.solved ? outcome[callback] + 1 : Infinity);
    const costs: Record<string, number[]> = { arcopt: names.map((name) => cost(runs[name])) };
    for (const [peer, rows] of Object.entries<Record<string, number[]>>(tracks[track])) {
      costs[peer] = names.map((name) => cost(Object.fromEntries(rows[name].map((value, k) => [columns[k], value]))));
    }
    const fewest = names.map((_, p) => Math.min(...Object.values(costs).map((calls) => calls[p])));
    const share = (calls: number[], ratio: number): number =>
      figure(calls.filter((count, p) => count < Infinity && count <= ratio * fewest[p]).length / names.length);
    const rows = RATIOS.map((ratio) => ({
      ratio: figure(ratio),
      ...Object.fromEntries(Object.entries(costs).map(([solver, calls]) => [solver, share(calls, ratio)])),
    }));
    return { title: `${track}: ${callback}`, rows };
  });
}
