import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { packages, root } from "../../scripts/workspace.js";
import { run, tarballs, tool } from "./project.js";

test("every package has a tarball", () => {
  expect(tarballs).toHaveLength(packages().length);
});

describe.each(tarballs.map((path) => [basename(path), path]))("%s", (_, tarball) => {
  test("passes publint", () => {
    expect(() => run(root, tool("publint"), "run", tarball, "--strict")).not.toThrow();
  });

  test("passes attw", () => {
    expect(() => run(root, tool("attw"), tarball, "--no-definitely-typed")).not.toThrow();
  });

  test("holds a licence, a README and the build, and nothing else", () => {
    const files = run(root, "tar", "-tzf", tarball).trim().split("\n");
    const others = files.map((file) => file.replace("package/", "")).filter((file) => !/^(dist|load)\//.test(file));
    expect(others.sort()).toEqual(["LICENSE", "README.md", "package.json"]);
  });
});
