import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Score } from "../judge.js";
import { shared } from "../shared.js";

/** Runs the judge of constrained problems on one track, with the built packages. */
export function judgeConstrained(track: "hessian" | "gradient"): { problems: number; table: Record<string, Score> } {
  const files = [shared("constrained/judge.mjs"), new URL("../../dist/constrained/adapter.js", import.meta.url)];
  const command = [...files.map((file) => fileURLToPath(file)), "--track", track, "--json"];
  return JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8" }))[track];
}
