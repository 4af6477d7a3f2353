// Transforms a whole file that begins with the directive. Only the loader and the plugin import this.
import { createRequire } from "node:module";
import type * as Generating from "@jridgewell/gen-mapping";
import type * as Tracing from "@jridgewell/trace-mapping";
import type { AnyNode, Program } from "acorn";
import type * as Sucrase from "sucrase";
import { parser } from "#parser";
import { LINK_KEY, RECORDER } from "../link.js";
import { type Code, type Position, positionsIn, print } from "../transform/code.js";
import { withChildren } from "../transform/context.js";
import { Rewriter } from "../transform/rewriter.js";

const DIRECTIVE = "use derivatives";

/** Code, and the JSON of the source map that leads back to what the user wrote. */
export interface Mapped {
  code: string;
  map?: string | undefined;
}

/** Most files are not marked and most are not TypeScript, so the libraries wait until one is. */
const load = <T>(name: string): T => createRequire(import.meta.url)(name);

export const isTypeScript = (path: string): boolean => /\.[cm]?tsx?$/.test(path);

/** Whether the directive comes before all code. Comments and other directives may precede it. */
export function isMarked(source: string): boolean {
  const token = /\s+|;|(?:\/\/|#!).*|\/\*[\s\S]*?\*\/|(["'])(.*?)\1/y;
  for (let match = token.exec(source); match; match = token.exec(source)) if (match[2] === DIRECTIVE) return true;
  return false;
}

export function withoutTypes(source: string, path: string): Mapped {
  const { code, sourceMap } = load<typeof Sucrase>("sucrase").transform(source, {
    transforms: ["typescript"],
    disableESTransforms: true,
    filePath: path,
    sourceMapOptions: { compiledFilename: path },
  });
  return { code, map: JSON.stringify({ ...sourceMap, sourcesContent: [source] }) };
}

function parse(code: string, path: string): Program {
  const options = { ecmaVersion: "latest", allowReturnOutsideFunction: true } as const;
  try {
    return parser().parse(code, { ...options, sourceType: "module" });
  } catch (error) {
    try {
      return parser().parse(code, { ...options, sourceType: "script" });
    } catch {
      throw new SyntaxError(`${path}: ${(error as Error).message}`);
    }
  }
}

function rewrite(program: Program, rewriter: Rewriter): Code {
  const directives = program.body.filter((statement) => "directive" in statement);
  const header = `;var ${rewriter.link} = globalThis[Symbol.for("${LINK_KEY}")] ??= { ${RECORDER}: null };`;
  const code = withChildren(program, (statement: AnyNode) => [
    // The directive goes, so that the file is never transformed twice.
    "directive" in statement && statement.directive === DIRECTIVE ? "" : rewriter.plain(statement),
    statement === directives.at(-1) ? header : "",
  ]);
  return [{ start: 0, end: program.start }, code];
}

/** Gives every function of a marked JavaScript file its recording body. */
export function transformFile({ code, map }: Mapped, path: string): Required<Mapped> {
  const { GenMapping, maybeAddMapping, setSourceContent, toEncodedMap } =
    load<typeof Generating>("@jridgewell/gen-mapping");
  const { AnyMap, originalPositionFor } = load<typeof Tracing>("@jridgewell/trace-mapping");
  const earlier = map === undefined ? undefined : new AnyMap(map);
  const positionOf = positionsIn(code);
  const originOf = (offset: number): Position | undefined => {
    if (!earlier) return positionOf(offset);
    const { line, column } = originalPositionFor(earlier, positionOf(offset));
    return line === null ? undefined : { line, column };
  };
  // The name alone, since messages end up in bundles, which should not show the folders of whoever built them.
  const name = path.replace(/^.*[/\\]/, "");
  const rewriter = new Rewriter(code, (offset) => `at ${name}:${(originOf(offset) ?? positionOf(offset)).line}`);

  const mapping = new GenMapping();
  setSourceContent(mapping, path, earlier ? (earlier.sourcesContent?.[0] ?? null) : code);
  const output = print(rewrite(parse(code, path), rewriter), code, (line, column, offset) => {
    const original = originOf(offset);
    if (original) maybeAddMapping(mapping, { generated: { line, column }, source: path, original });
  });
  return { code: output, map: JSON.stringify(toEncodedMap(mapping)) };
}
