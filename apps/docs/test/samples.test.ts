// Every `ts` block of the manual and the READMEs is a whole program: it must compile against the built packages, run,
// and print the output that its page states.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { packages, root } from "../../../scripts/workspace.js";
import { compile, fileOf, samplesOf } from "../../../test/programs.js";

const docs = join(root, "apps/docs");

const pages = [
  ...[root, docs, join(docs, "guide")].flatMap((folder) => readdirSync(folder).map((file) => join(folder, file))),
  ...packages().map(({ path }) => join(path, "README.md")),
].filter((file) => file.endsWith(".md") && existsSync(file));

const samples = pages.flatMap((path) => samplesOf(relative(root, path), readFileSync(path, "utf8")));

let project: ReturnType<typeof compile>;

beforeAll(() => {
  // The blank lines make an error's line number that of the page.
  const sources = samples.map(({ name, line, code }) => [fileOf(name), "\n".repeat(line) + code]);
  project = compile(join(docs, "generated/samples"), Object.fromEntries(sources));
}, 120_000);

test("the manual has samples, and states the output of some", () => {
  expect(samples.filter(({ output }) => output).length).toBeGreaterThan(0);
});

test.concurrent.each(samples)("$name", async ({ name, output }) => {
  expect(project.errors(fileOf(name))).toBe("");
  const printed = await project.run(fileOf(name));
  if (output) expect(printed.trimEnd()).toBe(output.trimEnd());
});
