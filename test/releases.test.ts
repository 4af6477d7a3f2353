// Programs written against a release keep working. Each file of test/releases holds one release's exports, samples and
// examples as they were; `node scripts/pin-release.js COMMIT` adds another.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { entries, root } from "../scripts/workspace.js";
import { compile, fileOf } from "./programs.js";

const folder = join(root, "test/releases");
const specifiers = Object.fromEntries(entries().map(({ name, specifier }) => [name, specifier]));

describe.each(readdirSync(folder))("the release in %s", (file) => {
  const { exports, samples, examples } = JSON.parse(readFileSync(join(folder, file), "utf8"));
  let project: ReturnType<typeof compile>;

  beforeAll(() => {
    const sources = [
      ...Object.entries(samples).map(([name, code]) => [fileOf(name), code]),
      ...Object.entries(examples).map(([name, code]) => [join("examples", name), code]),
      ...Object.entries(exports).map(([entry, names]) => [
        fileOf(entry),
        `export type { ${names.join(", ")} } from "${specifiers[entry]}";`,
      ]),
    ];
    // The examples import their own dependencies, which resolve from here.
    project = compile(join(root, "apps/examples/generated", file), Object.fromEntries(sources));
  }, 120_000);

  test.each(Object.keys(exports))("%s still has every export", (entry) => {
    expect(exports[entry].length).toBeGreaterThan(0);
    expect(project.errors(fileOf(entry))).toBe("");
  });

  test.concurrent.each(Object.keys(samples))("the sample %s compiles and runs", async (name) => {
    expect(project.errors(fileOf(name))).toBe("");
    await project.run(fileOf(name));
  });

  test.each(Object.keys(examples).filter((name) => name.startsWith("src/")))("the example %s compiles", (name) => {
    expect(project.errors(join("examples", name))).toBe("");
  });

  test("the program of npm start runs", async () => {
    expect(await project.run("examples/src/main.ts")).not.toBe("");
  });
});
