import type { Algebra, Value } from "../graph/algebra.js";
import { quote } from "./error.js";

/** The arguments that are TRUE or FALSE. They choose a formula, so they are never computed. */
export interface Flags {
  /** Whether a density or a probability is a logarithm. */
  readonly log: boolean;
  /** Whether a probability is that of the upper tail. */
  readonly upper: boolean;
}

/** An operator or function of the language: its arguments, and its meaning in primitive operations. */
export interface Definition {
  /** The names of the numeric arguments, in R's order. */
  readonly parameters: readonly string[];
  /** How many of them must be given, and how many may be. */
  readonly least: number;
  readonly most: number;
  /** The names of the flags, which follow the numbers. */
  readonly flags?: readonly FlagName[];
  /** Two parameters that say the same in different ways, so that at most one may be given. */
  readonly either?: { readonly names: readonly [string, string]; readonly isRequired: boolean } | undefined;
  /** Whether the result counts as a logarithm, given whether an operand does. It is then built with the flag `log`. */
  logarithm?(ofOperand: boolean): boolean;
  /** An argument that was left out is undefined. */
  build(m: Algebra, args: readonly Value[], flags: Flags): Value;
}

type FlagName = "log" | "lower.tail" | "log.p";

/** The other spellings of the flags: those that R accepts as abbreviations, and those that suit JavaScript. */
const SPELLINGS: Readonly<Record<FlagName, readonly string[]>> = {
  log: ["log"],
  "lower.tail": ["lower.tail", "lower", "lowerTail"],
  "log.p": ["log.p", "log", "logP"],
};

/** What matching needs to know about one argument of a call. */
export interface Argument {
  readonly label: string | undefined;
  /** Its value as a flag, if it can be one, and whether it can be nothing else. */
  readonly truth: { readonly value: boolean; readonly isCertain: boolean } | undefined;
}

/**
 * Matches arguments as R does: first by name, and the rest by position. A plain TRUE or FALSE skips optional numbers.
 * `places` holds each argument's index among the parameters, or −1 for a flag. `fail` gets the index of the culprit.
 */
export function matchArguments(
  name: string,
  definition: Definition,
  given: readonly Argument[],
  fail: (reason: string, index?: number) => never,
): { places: number[]; flags: Flags } {
  const { parameters, least, most, flags: flagNames = [] } = definition;
  const all = [...parameters, ...flagNames];
  if (given.length < least || given.length > most + flagNames.length) {
    const limit = most + flagNames.length;
    const range = least === limit ? least : limit === Infinity ? `${least} or more` : `${least} to ${limit}`;
    fail(`"${name}" takes ${range} argument${limit === 1 ? "" : "s"}, not ${given.length}`);
  }

  const places: number[] = [];
  const taken = new Set<number>();
  for (const [index, { label }] of given.entries()) {
    if (label === undefined) continue;
    const place = all.findIndex((known) => known === label || SPELLINGS[known as FlagName]?.includes(label));
    const offer = all.length > 0 ? `Its arguments are ${all.join(", ")}` : "Its arguments go by position";
    if (place < 0) fail(`"${name}" has no argument ${quote(label)}. ${offer}`, index);
    if (taken.has(place)) fail(`"${name}" is given "${all[place]}" twice`, index);
    taken.add(place);
    places[index] = place;
  }
  for (let index = 0, place = 0; index < given.length; index++) {
    if (given[index].label !== undefined) continue;
    while (taken.has(place)) place++;
    if (given[index].truth?.isCertain && place >= least && flagNames.length > 0) place = Math.max(place, most);
    while (taken.has(place)) place++;
    if (place >= most + flagNames.length) fail(`"${name}" has no place for this argument`, index);
    taken.add(place);
    places[index] = place;
  }
  checkParameters(name, definition, taken, fail);

  const flags = { log: false, upper: false };
  for (const [index, place] of places.entries()) {
    if (place < most) continue;
    const { value } = given[index].truth ?? fail(`"${all[place]}" of "${name}" must be TRUE or FALSE`, index);
    if (all[place] === "lower.tail") flags.upper = !value;
    else flags.log = value;
    places[index] = -1;
  }
  return { places, flags };
}

function checkParameters(name: string, definition: Definition, taken: Set<number>, fail: (reason: string) => never) {
  const { parameters, least, either } = definition;
  const has = (parameter: string) => taken.has(parameters.indexOf(parameter));
  const missing = parameters.slice(0, least).find((parameter) => !has(parameter));
  if (missing) fail(`"${name}" needs the argument "${missing}"`);
  // The place of R's noncentrality is kept, so that a call that was written for R is never misread.
  if (has("ncp")) fail(`"${name}" is given "ncp", but noncentral distributions are not supported`);
  if (either === undefined) return;
  const count = either.names.filter(has).length;
  const choice = `"${either.names[0]}" or "${either.names[1]}"`;
  if (count > 1) fail(`"${name}" takes ${choice}, but not both`);
  if (count === 0 && either.isRequired) fail(`"${name}" needs ${choice}`);
}
