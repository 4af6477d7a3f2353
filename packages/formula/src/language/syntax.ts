import { parse } from "../generated/parser.js";
import { type Fail, failIn, quote, type Span } from "./error.js";

/** Longer or deeper text is refused at once. A long sum or product is not deep. */
const MAX_LENGTH = 100_000;
const MAX_DEPTH = 200;

/** A tree from grammar.peggy. Operators are calls, and an argument that is given by name has a `label`. */
export type Term = Span & { readonly label?: Span & { readonly name: string } } & (
    | { readonly kind: "number"; readonly value: number }
    | { readonly kind: "name"; readonly name: string }
    | { readonly kind: "indexed"; readonly name: string; readonly index: string }
    | { readonly kind: "text"; readonly level: string }
    | { readonly kind: "call"; readonly name: string; readonly args: readonly Term[] }
  );

/** What stands between two sides: `~` in a model, or a comparison in a constraint. */
export type Sign = Span & { readonly sign: string };

/** Splits text into its sides, and gives the function that reports a mistake in it. */
export function readSides(text: string, kind: "formula" | "constraint"): { sides: Term[]; signs: Sign[]; fail: Fail } {
  if (typeof text !== "string") throw new TypeError(`The ${kind} must be a string, not ${typeof text}.`);
  const fail = failIn(text);
  // A character takes one or two units of a string's length.
  if (text.length > MAX_LENGTH && (text.length > 2 * MAX_LENGTH || [...text].length > MAX_LENGTH)) {
    fail(`The ${kind} is longer than ${MAX_LENGTH} characters`, { start: MAX_LENGTH, end: text.length });
  }
  const options = { fail, quote, maxDepth: MAX_DEPTH, isConstraint: kind === "constraint" };
  const { first, rest } = parse(text, options) as { first: Term; rest: [Sign, Term][] };
  return { sides: [first, ...rest.map(([, side]) => side)], signs: rest.map(([sign]) => sign), fail };
}
