// Transforms one function from its own text, for code that no loader or plugin has seen.

import type { ExpressionStatement, Program } from "acorn";
import { parser } from "#parser";
import { positionsIn, print } from "./code.js";
import { Rewriter } from "./rewriter.js";

export interface TransformedFunction {
  /** The names that the function uses but does not declare. */
  readonly freeNames: readonly string[];
  /** Those of them that a compiler made up for an imported module, each with the members that are read from it. */
  readonly modules: ReadonlyMap<string, readonly string[]>;
  /** Makes the function, from the link and a value for each free name. This compiles text, which a page may forbid. */
  instantiate(link: object, values: readonly unknown[]): unknown;
}

/** Vitest, esbuild, webpack and tsc rewrite an imported `helper` to the likes of `import_tools.helper` or `tools_1.helper`. */
const MODULE_NAME = /^__vi\w+import_|^import_|__WEBPACK_IMPORTED_MODULE_|[a-z]_1$/;

type Factory = (...values: unknown[]) => Record<PropertyKey, unknown>;

/** A program that differentiates in a loop should parse only once, and one that makes up functions should not leak. */
const MOST_KEPT = 256;
const kept = /* @__PURE__ */ new Map<string, TransformedFunction>();

/** The text of a method is no expression, unless it stands in an object. */
function parseEither(text: string): { source: string; program: Program; isMethod: boolean } {
  const options = { ecmaVersion: "latest", ranges: true, allowImportExportEverywhere: true } as const;
  const parse = (source: string, isMethod: boolean) => ({ source, program: parser().parse(source, options), isMethod });
  try {
    return parse(`(${text}\n)`, false);
  } catch {
    return parse(`({${text}\n})`, true);
  }
}

function transform(text: string, name: string): TransformedFunction {
  const { source, program, isMethod } = parseEither(text);
  const { globalScope } = parser().analyze(program, { ecmaVersion: 2025, fallback: "iteration", ignoreEval: true });
  const freeNames = [...new Set(globalScope.through.map(({ identifier }) => identifier.name))];
  const modules = new Map<string, string[]>();
  for (const { name, end } of globalScope.through.map(({ identifier }) => identifier)) {
    const member = MODULE_NAME.test(name) && /^\.([\w$]+)/.exec(source.slice(end))?.[1];
    if (member) modules.set(name, [...(modules.get(name) ?? []), member]);
  }
  const positionOf = positionsIn(source);
  const rewriter = new Rewriter(source, (offset) => `in line ${positionOf(offset).line} of ${name}`);
  const code = print(rewriter.twoWays((program.body[0] as ExpressionStatement).expression), source);
  let factory: Factory | undefined;
  return {
    freeNames,
    modules,
    instantiate(link, values) {
      factory ??= new Function(rewriter.link, ...freeNames, `"use strict"; return (${code});`) as Factory;
      const made = factory(link, ...values);
      return isMethod ? made[Reflect.ownKeys(made)[0]] : made;
    },
  };
}

/** `name` stands for the function in error messages. Throws a `SyntaxError` if the text cannot stand alone. */
export function transformFunction(text: string, name: string): TransformedFunction {
  const key = `${name}\n${text}`;
  const transformed = kept.get(key) ?? transform(text, name);
  if (kept.size >= MOST_KEPT) kept.clear();
  kept.set(key, transformed);
  return transformed;
}
