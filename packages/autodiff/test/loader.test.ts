// The loader and the plugin, in real processes and real builds. These read the built packages.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import * as esbuild from "esbuild";
import * as vite from "vite";
import { afterAll, describe, expect, test } from "vitest";
import { isMarked, transformFile } from "../src/loader/file.js";
import plugin from "../src/plugin.js";

const folder = mkdtempSync(join(tmpdir(), "arcopt-"));
afterAll(() => rmSync(folder, { recursive: true }));

const FILES = {
  "package.json": '{ "type": "module" }',
  "model.ts": `// A comment may come first.
"use derivatives";
import { cube, type Unused } from "./tools.js";
import common from "./common.cjs";
enum Power { Two = 2 }
class Term<T> {
  constructor(private readonly weight: number) {}
  of(v: number): number { return this.weight * v ** Power.Two; }
}
const same = <T,>(value: T) => value;
export const late = (v: number) => 2 * v;
export function f(x: Float64Array): number {
  if (x[0] > 9) throw new Error("too large");
  return new Term<Unused>(3).of(x[0]!) + cube(same<number>(x[1])) + common.product(x);
}`,
  "tools.ts": `"use derivatives";
export type Unused = never;
export const cube = (v: number) => v ** 3;`,
  "common.cjs": `"use derivatives";
"use strict";
exports.product = function (x) { return (function () { return this; })() ?? x[0] * x[1]; };`,
  "main.ts": `import { differentiate } from "@arcopt/autodiff";
import { f } from "./model.ts";
let place: string | undefined;
try { f(Float64Array.of(10)); } catch (error) { place = /model\\.ts:\\d+:\\d+/.exec((error as Error).stack!)?.[0]; }
console.log(JSON.stringify({ gradient: [...differentiate(f).gradient([1, 2])], place }));`,
  "first.js": `"use derivatives";
import { early } from "./second.js";
export function twice(v) { return 2 * v; }
console.log(early);`,
  "second.js": 'import { twice } from "./first.js"; export const early = twice(4);',
};
for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
mkdirSync(join(folder, "node_modules", "@arcopt"), { recursive: true });
symlinkSync(
  fileURLToPath(new URL("..", import.meta.url)),
  join(folder, "node_modules", "@arcopt", "autodiff"),
  "junction",
);

/** Runs Node with no leave to compile text, as under a strict content security policy. */
function node(...options) {
  const command = ["--disallow-code-generation-from-strings", ...options];
  const { stdout, stderr } = spawnSync(process.execPath, command, { cwd: folder, encoding: "utf8" });
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

const EXPECTED = { gradient: [8, 13], place: "model.ts:13:23" };

describe("the loader", () => {
  test("transforms TypeScript and CommonJS, and a stack trace points at the source", () => {
    expect(node("--import", "@arcopt/autodiff/register", "main.ts")).toEqual(EXPECTED);
  });

  test("lets a circle of imports call a function before its file has run", () => {
    expect(node("--import", "@arcopt/autodiff/register", "first.js")).toBe(8);
  });

  test("is the remedy that is named where text may not be compiled", () => {
    const program = `import { differentiate } from "@arcopt/autodiff";
      try { differentiate((x) => x[0]); } catch ({ message }) { console.log(JSON.stringify(message)); }`;
    expect(node("--input-type=module", "--eval", program)).toMatch(/content security policy.*"use derivatives"/);
  });
});

describe("the plugin", () => {
  const expected = { ...EXPECTED, place: expect.stringContaining("model.ts:13:") };

  test("works in a minified build by esbuild", async () => {
    const options = { absWorkingDir: folder, bundle: true, format: "esm", minify: true, sourcemap: true };
    await esbuild.build({ ...options, entryPoints: ["main.ts"], outfile: "esbuild.js", plugins: [plugin.esbuild()] });
    expect(node("--enable-source-maps", "esbuild.js")).toEqual(expected);
  });

  test("works in a minified build by Vite", async () => {
    const build = {
      rollupOptions: { input: join(folder, "main.ts"), output: { entryFileNames: "vite.js" } },
      sourcemap: true,
    };
    await vite.build({ root: folder, configFile: false, logLevel: "error", plugins: [plugin.vite()], build });
    expect(node("--enable-source-maps", "dist/vite.js")).toEqual(expected);
  });
});

test.each([
  ['"use derivatives"', true],
  ["\ufeff#!/usr/bin/env node\n/* a */ // b\n'use strict';\r\n'use derivatives';", true],
  ['import "a"; "use derivatives";', false],
  ['// "use derivatives"\nconst a = 1;', false],
])("%j is marked: %s", (source, expected) => expect(isMarked(source)).toBe(expected));

test("a syntax error names the file and the line", () => {
  expect(() => transformFile({ code: '"use derivatives";\nconst = 1;' }, "model.js")).toThrow(/model\.js: .*\(2:6\)/);
});
