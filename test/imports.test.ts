// The architecture's table of packages, as a test.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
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
  constraints: ["core", "bounds"],
  fit: ["core", ...parts, "constraints"],
  "compat-r": ["core", ...parts, "fit", "arcopt"],
  "compat-galahad": ["core", ...parts, "fit", "arcopt"],
  arcopt: ["core", ...parts, "constraints", "table", "fit"],
};

const NODE_ONLY = /^autodiff\/src\/(register\.ts|loader\/)/;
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
  // What needs Node has an entry of its own.
  if (specifier.startsWith("node:") && NODE_ONLY.test(relative(root, file).replaceAll(sep, "/"))) return;
  const dependency = specifier.match(/^(@[^/]+\/)?[^/]+/)[0];
  return name !== "core" && (dependency in dependencies || specifier in imports) ? undefined : "is not a dependency";
}

/** What each source file of a package imports, types included. */
function importsOf(name) {
  const folder = join(root, name, "src");
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".ts"));
  const read = (file) => ts.preProcessFile(readFileSync(file, "utf8"), true, true).importedFiles;
  return new Map(files.map((file) => [join(folder, file), read(join(folder, file)).map(({ fileName }) => fileName)]));
}

/** A chain of relative imports that returns to its first file, if there is one. */
function circleIn(imports) {
  const cleared = new Set();
  function visit(file, chain) {
    if (chain.includes(file)) return [...chain.slice(chain.indexOf(file)), file];
    if (cleared.has(file)) return;
    for (const specifier of (imports.get(file) ?? []).filter((each) => each.startsWith("."))) {
      const circle = visit(join(dirname(file), specifier.replace(/\.js$/, ".ts")), [...chain, file]);
      if (circle) return circle;
    }
    cleared.add(file);
  }
  return [...imports.keys()].map((file) => visit(file, [])).find(Boolean);
}

test.each(readdirSync(root))("%s uses each of our packages that it depends on", (name) => {
  const { dependencies = {} } = JSON.parse(readFileSync(join(root, name, "package.json"), "utf8"));
  const used = [...importsOf(name).values()].flat();
  const ours = Object.keys(dependencies).filter((dependency) => dependency.startsWith("@arcopt/"));
  expect(ours.filter((dependency) => !used.some((specifier) => specifier.startsWith(dependency)))).toEqual([]);
});

test("a circle of three files is found", () => {
  const imports = new Map(Object.entries({ "a.ts": ["./b.js"], "b.ts": ["./c.js"], "c.ts": ["./a.js"] }));
  expect(circleIn(imports)).toEqual(["a.ts", "b.ts", "c.ts", "a.ts"]);
});

test.each(readdirSync(root))("no files of %s import each other in a circle", (name) => {
  expect(circleIn(importsOf(name))).toBeUndefined();
});

test.each(readdirSync(root))("%s imports only what the table allows", (name) => {
  expect(Object.keys(allowed)).toContain(name);
  const faults = [...importsOf(name)].flatMap(([file, specifiers]) =>
    specifiers.map((specifier) => [file, specifier, objection(name, file, specifier)]).filter(([, , reason]) => reason),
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
