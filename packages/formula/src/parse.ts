import { suggest } from "@arcopt/core";
import { type Fail, failIn, type Span } from "./error.js";
import { CONSTANTS, DEFINITIONS, type Definition } from "./functions.js";
import { parse } from "./generated/parser.js";

/** Longer or deeper text is refused at once. A long sum or product is not deep. */
const MAX_LENGTH = 100_000;
const MAX_DEPTH = 200;

/** A tree from grammar.peggy. Operators are calls. */
type Term = Span &
  ({ kind: "number"; value: number } | { kind: "name"; name: string } | { kind: "call"; name: string; args: Term[] });

/** One step of an expression in postfix order, which no later stage needs recursion to read. */
export type Step = Exclude<Term, { kind: "call" }> | { kind: "call"; definition: Definition; count: number };

/** The names that a formula may use. */
export interface Scope {
  readonly names: readonly string[];
  /** Completes the sentence "… is not", as in "one of the variables". */
  readonly description: string;
}

/** Reads one expression, or the two sides of a model. */
export function parseSides(text: string, scope: Scope | undefined): Step[][] {
  if (typeof text !== "string") throw new TypeError(`The formula must be a string, not ${typeof text}.`);
  const fail = failIn(text);
  if (text.length > MAX_LENGTH) {
    fail(`The formula is longer than ${MAX_LENGTH} characters`, { start: MAX_LENGTH, end: text.length });
  }
  const known = scope && new Set(scope.names);
  return (parse(text, { fail, maxDepth: MAX_DEPTH }) as Term[]).map((side) =>
    postfix(side).map((term): Step => {
      if (term.kind === "call") return { kind: "call", definition: definitionOf(term, fail), count: term.args.length };
      if (term.kind === "number" || known?.has(term.name)) return term;
      const value = CONSTANTS.get(term.name);
      if (value !== undefined) return { ...term, kind: "number", value };
      if (scope) fail(`"${term.name}" is not ${scope.description}.${hintForName(term.name, scope)}`, term);
      return term;
    }),
  );
}

function postfix(root: Term): Term[] {
  const order: Term[] = [];
  const pending = [root];
  for (let term = pending.pop(); term; term = pending.pop()) {
    order.push(term);
    if (term.kind === "call") for (const argument of term.args) pending.push(argument);
  }
  return order.reverse();
}

function hintForName(name: string, scope: Scope): string {
  if (name === "e") return " For Euler's number write exp(1), and for e^x write exp(x).";
  if (DEFINITIONS.has(name)) return ` To call the function, write ${name}(…).`;
  const nearest = suggest(name, scope.names);
  return nearest ? ` Did you mean "${nearest}"?` : "";
}

function definitionOf(call: Extract<Term, { kind: "call" }>, fail: Fail): Definition {
  const name = call.name.replace(/^(Math|math|np|numpy)\./, "");
  const definition = DEFINITIONS.get(name);
  if (definition === undefined) {
    const functions = [...DEFINITIONS.keys()].filter((key) => /^[a-z]/.test(key));
    const nearest = name.length > 2 && suggest(name, functions);
    const hint = nearest ? `Did you mean "${nearest}"?` : `For a product, write ${call.name} * (…).`;
    return fail(`Unknown function "${call.name}". ${hint}`, call);
  }
  const { least, most } = definition;
  if (call.args.length < least || call.args.length > most) {
    const range = least === most ? least : most === Infinity ? `${least} or more` : `${least} to ${most}`;
    fail(`"${name}" takes ${range} argument${most === 1 ? "" : "s"}, not ${call.args.length}`, call);
  }
  return definition;
}
