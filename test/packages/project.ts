import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { root } from "../../scripts/workspace.js";

export const tarballs = readdirSync(join(root, "tarballs")).map((file) => join(root, "tarballs", file));

export const tool = (name) => join(root, "node_modules", ".bin", name);

/** Runs a command and returns what it prints. NODE_PATH goes, since it could lead back into the checkout. */
export function run(cwd, command, ...args) {
  const env = { ...process.env, NODE_PATH: undefined, NODE_ENV: undefined };
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, env, encoding: "utf8" });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${error ?? stdout + stderr}`);
  return stdout;
}

/** A user's project outside the checkout, which has installed `sources` for the tests of the enclosing suite. */
export function project(sources) {
  const self = {
    folder: "",
    write: (file, text) => writeFileSync(join(self.folder, file), text),
    run: (command, ...args) => run(self.folder, command, ...args),
    /** Runs Node, and parses what it prints. */
    node: (...args) => JSON.parse(self.run(process.execPath, ...args)),
  };
  beforeAll(() => {
    self.folder = mkdtempSync(join(tmpdir(), "arcopt-"));
    self.write("package.json", JSON.stringify({ private: true, type: "module" }));
    self.run("npm", "install", "--no-audit", "--no-fund", "--prefer-offline", ...sources);
  });
  afterAll(() => rmSync(self.folder, { recursive: true, force: true }));
  return self;
}
