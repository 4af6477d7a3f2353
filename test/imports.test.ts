// The architecture's table of packages, as a test.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";
import { entries } from "../scripts/workspace.js";

const root = fileURLToPath(new URL("../packages", import.meta.url));
const parts = ["linalg-js", "linalg-wasm", "qn", "bounds", "detectors", "sparse", "manifolds", "formula", "autodiff"];
const allowed = {
  core: [],
  ...Object.fromEntries(parts.map((name) => [name, ["core"]])),
  table: [],
  constraints: ["core", "bounds", "qn"],
  fit: ["core", ...parts, "constraints"],
  "compat-r": ["core", ...parts, "fit", "arcopt"],
  "compat-galahad": ["core", ...parts, "fit", "arcopt"],
  arcopt: ["core", ...parts, "constraints", "table", "fit"],
};

const publicEntries = new Set(entries().map(({ specifier }) => specifier));

/** Why the import is forbidden, if it is. */
function objection(name, file, specifier) {
  const { dependencies = {}, imports = {} } = JSON.parse(readFileSync(join(root, name, "package.json"), "utf8"));
  if (specifier.startsWith(".")) {
    return relative(join(root, name, "src"), join(dirname(file), specifier)).startsWith("..")
      ? "leaves the package"
      : undefined;
  }
  const entry = publicEntries.has(specifier) ? specifier.replace("@arcopt/", "") : undefined;
  if (/^(@arcopt\/|arcopt$)/.test(specifier) && !allowed[name].includes(entry?.split("/")[0])) {
    return "is not a public entry that the table allows";
  }
  const dependency = specifier.match(/^(@[^/]+\/)?[^/]+/)[0];
  return name !== "core" && (dependency in dependencies || specifier in imports) ? undefined : "is not a dependency";
}

test.each(readdirSync(root))("%s imports only what the table allows", (name) => {
  expect(Object.keys(allowed)).toContain(name);
  const folder = join(root, name, "src");
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".ts"));
  const faults = files.flatMap((file) =>
    ts
      .preProcessFile(readFileSync(join(folder, file), "utf8"), true, true)
      .importedFiles.map(({ fileName }) => [file, fileName, objection(name, join(folder, file), fileName)])
      .filter(([, , reason]) => reason),
  );
  expect(faults).toEqual([]);
});

test.each([
  ["core", "@arcopt/qn"],
  ["qn", "@arcopt/bounds"],
  ["qn", "@arcopt/core/dist/loop.js"],
  ["qn", "../../core/src/loop.js"],
  ["qn", "node:fs"],
  ["arcopt", "@arcopt/compat-r"],
])("%s may not import %s", (name, specifier) => {
  expect(objection(name, join(root, name, "src", "index.ts"), specifier)).toBeDefined();
});
