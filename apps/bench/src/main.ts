// Runs the suites named on the command line, or all of them, and keeps their tables for the docs' benchmark page.
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import type { Suite } from "./table.js";

const folder = new URL("suites/", import.meta.url);
const results = new URL("../results/", import.meta.url);
const available = readdirSync(folder).map((file) => file.replace(/\.js$/, ""));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : available;
const machine = `${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.versions.node}`;

mkdirSync(results, { recursive: true });
for (const name of chosen) {
  if (!available.includes(name)) throw new RangeError(`No suite "${name}"; there are: ${available.join(", ")}.`);
  const suite: Suite = (await import(new URL(`${name}.js`, folder).href)).default;
  const tables = await suite();
  for (const { title, rows } of tables) {
    console.log(`\n${title}`);
    console.table(rows);
  }
  writeFileSync(new URL(`${name}.json`, results), `${JSON.stringify({ machine, tables }, null, 2)}\n`);
}
