// Runs the judge of real large problems. PEER_PYTHON names a Python with SciPy and cyipopt.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { shared } from "./shared.js";

export type Track = "sparse" | "gradient";

export interface Attempt {
  solved: boolean;
  falseClaim: boolean;
  calls: { f: number; gradient: number; sparseHessian: number };
  /** The solver's own time, without its callbacks. */
  seconds: number;
}

export interface Report {
  table: Record<string, Record<string, number>>;
  runs: Record<string, { ours: Attempt; peer: Attempt }>;
}

/** Judges some problems in a fresh process. With `live`, the peer runs beside each; without, its record is used. */
export function judgeLarge(track: Track, names: string[], live: boolean): Report {
  const programs = [shared("large/judge.mjs"), new URL("adapter.js", import.meta.url)].map((url) => fileURLToPath(url));
  const flags = ["--track", track, "--only", names.join(), "--json", ...(live ? ["--live"] : [])];
  return JSON.parse(execFileSync(process.execPath, [...programs, ...flags], { encoding: "utf8" }))[track];
}

/** The problems that the peer has solved on record, and the others, on which it would only use up its time limit. */
export async function splitByPeer(track: Track): Promise<[string[], string[]]> {
  const { verdict } = await import(shared("large/trial.mjs").href);
  const reference = JSON.parse(readFileSync(shared("large/reference.json"), "utf8"));
  const solved = (name: string): boolean => verdict(reference[name][track], reference[name].bestKnown).solved;
  const names = Object.keys(reference);
  return [names.filter(solved), names.filter((name) => !solved(name))];
}
