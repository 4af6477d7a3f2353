import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { shared } from "./shared.js";

/** A solver's counts on a track. A peer's row also has our calls over its own, as `our f calls / theirs` and so on. */
export type Score = { solved: number; falseClaims: number; leftBounds: number } & Record<string, number>;

/** Runs the CUTEst judge on one track, with the built packages. The keys are `ours`, each peer, and `any peer`. */
export function judge(track: string, env: Record<string, string> = {}): Record<string, Score> {
  const adapter = new URL("../dist/adapter.js", import.meta.url);
  const command = [fileURLToPath(shared("cutest/judge.mjs")), fileURLToPath(adapter), "--track", track, "--json"];
  const output = execFileSync(process.execPath, command, { encoding: "utf8", env: { ...process.env, ...env } });
  return JSON.parse(output)[track].table;
}

/** The most problems that a single peer solves. */
export function bestPeer(table: Record<string, Score>): number {
  const { ours: _ours, "any peer": _any, ...peers } = table;
  return Math.max(...Object.values(peers).map(({ solved }) => solved));
}
