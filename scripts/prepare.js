// An install from a git URL gets the root package alone. This fills its dist/ with all the workspace's packages.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { buildPackages, entries, packages, readManifest, root } from "./workspace.js";

// pnpm runs `prepare` on every install in the checkout. For a git dependency it runs `prepack` too, which npm does not.
const { npm_lifecycle_event: event, npm_execpath: manager = "" } = process.env;
if (event === "prepare" && basename(manager).startsWith("pnpm")) process.exit();

const output = join(root, "dist");

/** Where each public entry, such as `@arcopt/core/testing`, lands. */
const places = new Map(entries().map(({ specifier, module }) => [specifier, join(output, module)]));

/** Makes a file's imports of other packages relative. */
function relink(file) {
  const text = readFileSync(file, "utf8").replace(/(?<=(?:from |import[ (])")[^"]+(?=")/g, (name) =>
    places.has(name) ? `./${relative(dirname(file), places.get(name)).replaceAll(sep, "/")}` : name,
  );
  writeFileSync(file, text);
}

function place({ folder, path, manifest }) {
  const { name, files, type, sideEffects, imports, dependencies = {} } = manifest;
  for (const [dependency, range] of Object.entries(dependencies)) {
    if (!places.has(dependency) && readManifest(root).dependencies[dependency] !== range) {
      throw new Error(`${name} depends on ${dependency}@${range}, so the root package.json must too.`);
    }
  }
  const target = join(output, folder);
  for (const file of files) cpSync(join(path, file), join(target, file), { recursive: true });
  // Node and bundlers read these from the nearest package.json.
  writeFileSync(join(target, "package.json"), JSON.stringify({ type, sideEffects, imports }));
  for (const file of readdirSync(target, { recursive: true })) if (/\.[jt]s$/.test(file)) relink(join(target, file));
}

buildPackages();
rmSync(output, { recursive: true, force: true });
for (const each of packages()) place(each);
