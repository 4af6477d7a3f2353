import { execSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

export const readManifest = (path) => JSON.parse(readFileSync(join(path, "package.json"), "utf8"));

/** The published packages. */
export function packages() {
  return readdirSync(join(root, "packages")).map((folder) => {
    const path = join(root, "packages", folder);
    return { folder, path, manifest: readManifest(path) };
  });
}

/**
 * Each public entry: what a program imports, a name fit for a file, its declarations and source, and its
 * module relative to `packages/`.
 */
export function entries() {
  return packages().flatMap(({ folder, path, manifest }) =>
    Object.entries(manifest.exports).map(([subpath, { types, default: module }]) => ({
      specifier: manifest.name + subpath.slice(1),
      name: folder + subpath.slice(1).replaceAll("/", "-"),
      description: subpath === "." ? manifest.description : `A further entry of \`${manifest.name}\``,
      path,
      module: join(folder, module),
      types: join(path, types),
      source: join(path, types.replace("dist", "src").replace(/\.d\.ts$/, ".ts")),
    })),
  );
}

/** Runs the pinned pnpm, on a machine that may have only npm. Its output is shown if it fails. */
export function pnpm(command) {
  try {
    execSync(`npx --yes ${readManifest(root).packageManager} ${command}`, { cwd: root, encoding: "utf8" });
  } catch ({ stdout, message }) {
    console.error(stdout, message);
    process.exit(1);
  }
}

export function buildPackages() {
  // Without --ignore-scripts this would run the root's `prepare`, which may be the caller.
  pnpm("install --frozen-lockfile --ignore-scripts --prod=false");
  pnpm('exec turbo run build --filter="./packages/*" --output-logs=errors-only');
}
