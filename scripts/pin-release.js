// Pins a release: `node scripts/pin-release.js COMMIT` keeps that commit's samples, examples and API reports in
// test/releases/COMMIT.json, which test/releases.test.ts then holds against every later version.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { samplesOf } from "../test/programs.js";
import { root } from "./workspace.js";

const git = (...args) => execFileSync("git", args, { cwd: root, encoding: "utf8" });
if (!process.argv[2]) throw new Error("Name the commit of the release.");
const commit = git("rev-parse", "--short=7", process.argv[2]).trim();
const files = git("ls-tree", "-r", "--name-only", commit).split("\n");
const read = (pattern) =>
  files.filter((file) => pattern.test(file)).map((file) => [file, git("show", `${commit}:${file}`)]);

const samples = read(/^(README|apps\/docs\/.*|packages\/[^/]+\/README)\.md$/).flatMap(([page, text]) =>
  samplesOf(page, text),
);
const examples = read(/^apps\/examples\/(src|test)\/.*\.ts$/).map(([file, text]) => [
  file.replace("apps/examples/", ""),
  text,
]);
const reports = read(/^api\/.*\.api\.md$/).map(([file, text]) => [file.slice("api/".length, -".api.md".length), text]);

/** The names that an API report exports. */
function exportsOf(report) {
  const declared = /^export (?:abstract |declare )*(?:class|const|function|interface|type) (\w+)/gm;
  const passedOn = /^export \{ (?:\w+ as )?(\w+) \}/gm;
  return [...new Set([...report.matchAll(declared), ...report.matchAll(passedOn)].map((match) => match[1]))].sort();
}

const release = {
  exports: Object.fromEntries(reports.map(([entry, report]) => [entry, exportsOf(report)])),
  samples: Object.fromEntries(samples.map(({ name, code }) => [name, code])),
  examples: Object.fromEntries(examples),
};
writeFileSync(join(root, "test/releases", `${commit}.json`), `${JSON.stringify(release, null, 2)}\n`);
