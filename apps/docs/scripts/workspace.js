import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../../../", import.meta.url));

/** The published packages. */
export const packages = readdirSync(join(root, "packages"), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name: folder }) => {
    const path = join(root, "packages", folder);
    const { name, description, exports } = JSON.parse(readFileSync(join(path, "package.json"), "utf8"));
    return { folder, path, name, description, exports };
  });

/** Each public entry: what a program imports, the source behind it, and its page of the API reference. */
export const entries = packages.flatMap(({ folder, path, name, description, exports }) =>
  Object.entries(exports)
    .filter(([, target]) => target.types)
    .map(([subpath, { types }]) => ({
      specifier: name + subpath.slice(1),
      source: join(path, types.replace("dist", "src").replace(/\.d\.ts$/, ".ts")),
      page: folder + subpath.slice(1).replaceAll("/", "-"),
      description: subpath === "." ? description : `A further entry of \`${name}\``,
    })),
);
