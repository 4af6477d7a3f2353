// Compiles and runs whole programs against the built packages, as a user's project would.
import { execFile } from "node:child_process";
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import ts from "typescript";
import { packages } from "../scripts/workspace.js";

/** The `ts` blocks of a Markdown page. A `text` block that follows one directly is the output that it must print. */
export function samplesOf(page, text) {
  const blocks = /^ *```(?:ts|typescript)\b.*\r?\n([\s\S]*?)^ *```(?:\s*^```text\r?\n([\s\S]*?)^```)?/gm;
  return [...text.matchAll(blocks)].map(({ index, 1: code, 2: output }) => {
    const line = text.slice(0, index).split("\n").length;
    return { name: `${page}:${line}`, line, code, output };
  });
}

/** The name of the file that holds a sample. */
export const fileOf = (name) => `${name.replace(/\W/g, "-")}.mts`;

/** Writes `sources`, by file name, into a new project in `folder`, and compiles them. */
export function compile(folder, sources) {
  rmSync(folder, { recursive: true, force: true });
  const place = (...names) => {
    const path = join(folder, ...names);
    mkdirSync(dirname(path), { recursive: true });
    return path;
  };
  for (const { manifest, path } of packages()) symlinkSync(path, place("node_modules", manifest.name), "junction");
  writeFileSync(place("package.json"), '{ "type": "module" }');
  for (const [file, source] of Object.entries(sources)) writeFileSync(place(file), source);
  const program = ts.createProgram(
    Object.keys(sources).map((file) => join(folder, file)),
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
  return {
    /** What the compiler says against a file. */
    errors(file) {
      const source = program.getSourceFile(join(folder, file));
      const errors = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
      return ts.formatDiagnostics(errors, ts.createCompilerHost({}));
    },
    /** Runs a file, and returns what it prints. A file marked for derivatives gets the loader that it needs. */
    async run(file) {
      const loader = /^\s*"use derivatives"/m.test(sources[file]) ? ["--import", "arcopt/register"] : [];
      const command = [...loader, file.replace(/ts$/, "js")];
      const { stdout, stderr } = await promisify(execFile)(process.execPath, command, {
        cwd: folder,
        timeout: 100_000,
      });
      // A failed console.assert does not set the exit code.
      if (stderr.includes("Assertion failed")) throw new Error(stderr);
      return stdout;
    },
  };
}
