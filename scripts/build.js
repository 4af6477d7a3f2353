// Builds the package in the current folder: declarations by tsc, and one ES module for each entry by esbuild.
// Node pays for every file that it imports, so a module for each source file would slow every start.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { readManifest } from "./workspace.js";

rmSync("dist", { recursive: true, force: true });
const tsc = fileURLToPath(import.meta.resolve("typescript/bin/tsc"));
if (spawnSync(process.execPath, [tsc, "--emitDeclarationOnly"], { stdio: "inherit" }).status !== 0) process.exit(1);

const entries = Object.values(readManifest(".").exports);
await build({
  entryPoints: entries.map((entry) => entry.default.replace(/^\.\/dist\/(.*)\.js$/, "src/$1.ts")),
  outbase: "src",
  outdir: "dist",
  bundle: true,
  format: "esm",
  platform: "neutral",
  target: "es2022",
  // V8 loads Unicode tables as soon as it parses a literal with \p{…}. As `new RegExp`, that waits for the first use.
  supported: { "regexp-unicode-property-escapes": false },
  packages: "external",
  external: ["#*"],
});
