// Runs that get values of `f` alone: the judge's two tracks, and the statistical models.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { minimize } from "arcopt";
import type { Score } from "./judge.js";
import { shared } from "./shared.js";

export const VALUE_TRACKS = ["smooth", "noisy"];

/** A run has solved a model if it is this near to R's optimum, relatively. */
const SOLVED = 1e-6;

/** The judge's table for one track. The keys are `ours`, each peer, and `any peer`. */
export function judgeValues(track: string): { problems: number; table: Record<string, Score> } {
  const files = [shared("blackbox/judge.mjs"), new URL("../dist/values-adapter.js", import.meta.url)];
  const command = [...files.map((file) => fileURLToPath(file)), "--track", track, "--json"];
  return JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8" }))[track];
}

interface Reference {
  f: number;
  peers: { nlminb: { calls: number } };
}

export interface ModelRun {
  model: string;
  solved: boolean;
  status: string;
  calls: number;
  nlminbCalls: number;
}

/** Each model from its naive start, with all the calls that the run made. */
export async function runModels(): Promise<ModelRun[]> {
  const references: Record<string, Reference> = JSON.parse(readFileSync(shared("models/reference.json"), "utf8"));
  const runs: ModelRun[] = [];
  for (const [model, best] of Object.entries(references)) {
    const { f, x0, lower, upper } = await import(shared(`models/${model}.mjs`).href);
    const result = minimize(f, x0, { lower, upper });
    const solved = result.f <= best.f + SOLVED * Math.abs(best.f);
    runs.push({
      model,
      solved,
      status: result.status,
      calls: result.evaluations.f,
      nlminbCalls: best.peers.nlminb.calls,
    });
  }
  return runs;
}

export function medianRatio(runs: readonly ModelRun[]): number {
  const ratios = runs.map(({ calls, nlminbCalls }) => calls / nlminbCalls).sort((a, b) => a - b);
  return (ratios[(ratios.length - 1) >> 1] + ratios[ratios.length >> 1]) / 2;
}
