import type { Program, parse } from "acorn";

export interface Parser {
  parse: typeof parse;
  /** The references that pass `through` the global scope are those that the program does not declare. */
  analyze(
    program: Program,
    options: object,
  ): { globalScope: { through: { identifier: { name: string; end: number } }[] } };
}

/** The parts of acorn and eslint-scope that the transform uses. Node loads them on the first call, bundlers up front. */
export function parser(): Parser;
