import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** The address of a file of the reference material, which lies in `../shared` beside the checkout. */
export function shared(path: string): URL {
  const url = new URL(`../../../../shared/${path}`, import.meta.url);
  if (!existsSync(url)) throw new Error(`This needs the reference material: ${fileURLToPath(url)} is missing.`);
  return url;
}

/** SciPy's best time on one of the timed cases, and for a whole solve the value that it reached. */
export function scipy(name: string, n: number): { seconds: number; f?: number } {
  const script = fileURLToPath(shared("speed/scipy_side.py"));
  return JSON.parse(execFileSync("python3", [script, name, String(n)], { encoding: "utf8" }));
}
