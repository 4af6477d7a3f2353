// Reads what `npm run bench` recorded, when the site is built.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { root } from "../../../scripts/workspace.js";

const folder = join(root, "apps/bench/results");

export default {
  watch: ["../../bench/results/*.json"],
  load: () =>
    (existsSync(folder) ? readdirSync(folder) : [])
      .filter((file) => file.endsWith(".json"))
      .map((file) => ({ name: basename(file, ".json"), ...JSON.parse(readFileSync(join(folder, file), "utf8")) })),
};
