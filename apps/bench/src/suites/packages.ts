// What the packages cost before they solve anything: bytes in a page, and time in a new process.
import { execFileSync } from "node:child_process";
import { benchFolder, bundle } from "../bundles.js";
import { figure, type Table } from "../table.js";
import { inTurns } from "../timing.js";

const CORE = 'export { minimize } from "@arcopt/core";';
const BUNDLES = {
  "minimize from core": CORE,
  "all of core": 'export * from "@arcopt/core";',
  "minimize from core, with wasmBackend": `${CORE} export { wasmBackend } from "@arcopt/linalg-wasm";`,
  "minimize from core, with jsBackend": `${CORE} export { jsBackend } from "@arcopt/linalg-js";`,
  "minimize from arcopt": 'export { minimize } from "arcopt";',
  "all of arcopt": 'export * from "arcopt";',
};

const solve = (options: string): string => `
  const f = (x) => 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2;
  const gradient = (x) => [-400 * x[0] * (x[1] - x[0] ** 2) - 2 * (1 - x[0]), 200 * (x[1] - x[0] ** 2)];
  if (!minimize({ f, gradient }, [-1.2, 1], ${options}).converged) process.exit(1);`;
const asModule = (source: string): string[] => ["--input-type=module", "--eval", source];
const PROCESSES = {
  "Node alone": ["--eval", "0"],
  arcopt: asModule(`import { minimize } from "arcopt"; ${solve("{}")}`),
  "core with wasmBackend": asModule(`
    import { minimize } from "@arcopt/core";
    import { wasmBackend } from "@arcopt/linalg-wasm"; ${solve("{ linalg: wasmBackend }")}`),
};
const ROUNDS = 20;

function sizes(): Table {
  const rows = Object.entries(BUNDLES).map(([name, source]) => {
    const kB = bundle(source).bytes / 1000;
    return { import: name, kB: figure(kB) };
  });
  return { title: "Size in a web page, minified and gzipped", rows };
}

function milliseconds(args: string[]): number {
  const begun = performance.now();
  // Variables such as NODE_EXTRA_CA_CERTS slow Node's own start-up, which would flatter the ratio.
  execFileSync(process.execPath, args, { cwd: benchFolder, env: {} });
  return performance.now() - begun;
}

function startUp(): Table {
  const best = inTurns(ROUNDS, ...Object.values(PROCESSES).map((args) => () => milliseconds(args)));
  const rows = Object.keys(PROCESSES).map((name, k) => ({
    process: name,
    ms: figure(best[k]),
    "times Node alone": figure(best[k] / best[0]),
  }));
  return { title: `A new process that imports and solves Rosenbrock's function, best of ${ROUNDS}`, rows };
}

export default async function (): Promise<Table[]> {
  return [sizes(), startUp()];
}
