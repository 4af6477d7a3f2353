// Every `ts` block of the manual and the READMEs is a whole program: it must compile against the built packages, and run.
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { promisify } from "node:util";
import ts from "typescript";
import { beforeAll, expect, test } from "vitest";
import { packages, root } from "../../../scripts/workspace.js";

const docs = join(root, "apps/docs");
const project = join(docs, "generated/samples");

const pages = [
  ...[root, docs, join(docs, "guide")].flatMap((folder) => readdirSync(folder).map((file) => join(folder, file))),
  ...packages().map(({ path }) => join(path, "README.md")),
].filter((file) => file.endsWith(".md") && existsSync(file));

const samples = pages.flatMap((path) => {
  const text = readFileSync(path, "utf8");
  const page = relative(root, path);
  return [...text.matchAll(/^ *```(?:ts|typescript)\b.*\r?\n([\s\S]*?)^ *```/gm)].map(({ index, 1: code }) => {
    const line = text.slice(0, index).split("\n").length;
    const file = join(project, `${page.replace(/\W/g, "-")}-${line}.mts`);
    // The blank lines make an error's line number that of the page.
    return { name: `${page}:${line}`, file, source: "\n".repeat(line) + code };
  });
});

let program: ts.Program;

beforeAll(() => {
  rmSync(project, { recursive: true, force: true });
  for (const { manifest, path } of packages()) {
    const link = join(project, "node_modules", manifest.name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(path, link, "junction");
  }
  for (const { file, source } of samples) writeFileSync(file, source);
  program = ts.createProgram(
    samples.map(({ file }) => file),
    {
      strict: true,
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.NodeNext,
      lib: ["lib.es2023.d.ts", "lib.dom.d.ts"],
      types: ["node"],
      verbatimModuleSyntax: true,
      skipLibCheck: true,
    },
  );
  program.emit();
}, 120_000);

test("the manual has samples", () => {
  expect(samples.length).toBeGreaterThan(0);
});

test.concurrent.each(samples)("$name", async ({ file }) => {
  const source = program.getSourceFile(file);
  const errors = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
  expect(ts.formatDiagnostics(errors, ts.createCompilerHost({}))).toBe("");
  const script = file.replace(/ts$/, "js");
  const { stderr } = await promisify(execFile)(process.execPath, [script], { cwd: project, timeout: 100_000 });
  // A failed console.assert does not set the exit code.
  expect(stderr).not.toContain("Assertion failed");
});
