import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { shared } from "./shared.js";

/** A solver's counts on a track. A peer's row also has our calls over its own, as `our f calls / theirs` and so on. */
export type Score = { solved: number; falseClaims: number; leftBounds: number } & Record<string, number>;

/** One run: whether it solved its problem, and its calls of each callback. */
export type Outcome = Record<string, number>;

interface Report {
  problems: number;
  /** The keys are `ours`, each peer, and `any peer`. */
  table: Record<string, Score>;
  runs: Record<string, Outcome>;
}

export const TRACKS = [
  "unconstrained/hessian",
  "unconstrained/product",
  "unconstrained/gradient",
  "bounded/hessian",
  "bounded/gradient",
  "equality/hessian",
];

const reports = new Map<string, Report>();

/** Runs the CUTEst judge on one track, with the built packages, once per process. */
export function judgeRuns(track: string, env: Record<string, string> = {}): Report {
  const key = JSON.stringify([track, env]);
  const known = reports.get(key);
  if (known) return known;
  const adapter = new URL("../dist/adapter.js", import.meta.url);
  const command = [fileURLToPath(shared("cutest/judge.mjs")), fileURLToPath(adapter), "--track", track, "--json"];
  const output = execFileSync(process.execPath, command, { encoding: "utf8", env: { ...process.env, ...env } });
  const report: Report = JSON.parse(output)[track];
  reports.set(key, report);
  return report;
}

/** The judge's table for one track. */
export function judge(track: string, env: Record<string, string> = {}): Record<string, Score> {
  return judgeRuns(track, env).table;
}

/** The most problems that a single peer solves. */
export function bestPeer(table: Record<string, Score>): number {
  const { ours: _ours, "any peer": _any, ...peers } = table;
  return Math.max(...Object.values(peers).map(({ solved }) => solved));
}
