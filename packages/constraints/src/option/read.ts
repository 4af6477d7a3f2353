// Checks the option `constraints`, and gives every entry one form.
import { checkOptions, checkValue, describe, differentiationOf, is, isList, type Rule, toVector } from "@arcopt/core";
import type { ConstraintLimits, Constraints, FunctionConstraint, LinearConstraint } from "./types.js";

/** The method is dense: an iteration takes about `n³ + m·n²` operations. */
export const MOST_VARIABLES = 2000;
export const MOST_ROWS = 10_000;

type Limit = number | Float64Array;

/** One checked entry. It has either `matrix` or `callbacks`. */
export interface Entry {
  readonly name: string;
  readonly lower: Limit;
  readonly upper: Limit;
  readonly matrix?: Float64Array[];
  readonly callbacks?: Pick<FunctionConstraint, "values" | "jacobian" | "hessian">;
  /** The number of rows, if it is known before `values` is called. */
  readonly size?: number;
}

const text: Rule = { type: "string", expected: "a string" };
const limitRules = { lower: null, upper: null, equals: null, name: text };
const functionRules = { values: is.callback, jacobian: is.callback, hessian: is.callback, ...limitRules };

function readLimit(name: string, limit: ConstraintLimits["lower"], none?: number): Limit {
  const rule: Rule = {
    type: "number",
    expected: none === undefined ? "a finite number" : `a finite number or ${none}`,
    test: (value: number) => Number.isFinite(value) || value === none,
  };
  if (isList(limit)) return limit.length === 0 ? new Float64Array(0) : toVector(name, limit, undefined, rule);
  const value = limit === undefined ? none : limit;
  checkValue(name, value, rule);
  return value as number;
}

export const limitAt = (limit: Limit, row: number): number => (typeof limit === "number" ? limit : limit[row]);

function readLimits(name: string, given: ConstraintLimits, rows?: number): Pick<Entry, "lower" | "upper" | "size"> {
  const ranged = given.lower !== undefined || given.upper !== undefined;
  if (ranged === (given.equals !== undefined)) {
    const fault = ranged ? "has equals, and so takes no lower or upper" : "needs a limit: lower, upper or equals";
    throw new TypeError(`${name} ${fault}.`);
  }
  const lower = ranged ? readLimit(`${name}.lower`, given.lower, -Infinity) : readLimit(`${name}.equals`, given.equals);
  const upper = ranged ? readLimit(`${name}.upper`, given.upper, Infinity) : lower;
  let size = rows;
  for (const [key, limit] of Object.entries(ranged ? { lower, upper } : { equals: lower })) {
    if (typeof limit === "number") continue;
    size ??= limit.length;
    if (limit.length !== size) throw new RangeError(`${name}.${key} must have ${size} entries, not ${limit.length}.`);
  }
  for (let row = 0; row < (size ?? 1); row++) {
    const [low, high, where] = [limitAt(lower, row), limitAt(upper, row), (size ?? 1) > 1 ? ` in row ${row}` : ""];
    if (low > high) throw new RangeError(`${name}.lower (${low}) is above its upper (${high})${where}.`);
  }
  return { lower, upper, size };
}

/** Refuses the entry that brings the number of rows past the limit. */
export function checkRowCount(name: string, total: number): void {
  if (total <= MOST_ROWS) return;
  throw new RangeError(`The constraints are limited to ${MOST_ROWS} rows in all, and ${name} brings them to ${total}.`);
}

export function readLinear(name: string, entry: LinearConstraint, n: number): Entry {
  const { A } = checkOptions(name, entry, { A: null, ...limitRules });
  if (!isList(A) || (A.length > 0 && !isList(A[0]))) {
    throw new TypeError(`${name}.A must be an array of rows, such as [[1, 2]], not ${describe(A)}.`);
  }
  checkRowCount(name, A.length);
  const matrix = Array.from(A, (row, k) => toVector(`${name}.A[${k}]`, row, n));
  return { name, matrix, ...readLimits(name, entry, matrix.length) };
}

function readFunction(name: string, entry: FunctionConstraint): Entry {
  checkOptions(name, entry, functionRules);
  if (!entry.values) throw new TypeError(`${name} needs either values, a function of x, or A, a matrix.`);
  const exact = differentiationOf(entry.values)?.ofVector();
  const callbacks = {
    values: exact ? exact.values.bind(exact) : entry.values.bind(entry),
    jacobian: entry.jacobian?.bind(entry) ?? exact?.jacobian.bind(exact),
    hessian: entry.hessian?.bind(entry) ?? exact?.hessian.bind(exact),
  };
  return { name, callbacks, ...readLimits(name, entry) };
}

/** A formula compiles constraints on its own variables, which keeps the parser out of this package. */
function compile(name: string, source: string, objective: unknown): FunctionConstraint {
  const formula = objective as { constraint?(text: string): FunctionConstraint } | undefined;
  if (typeof formula?.constraint === "function") return formula.constraint(source);
  throw new TypeError(`${name} is text, which needs an objective made by formula(). Give { values, lower, upper }.`);
}

function readEntry(place: string, entry: unknown, n: number, objective: unknown): Entry {
  if (typeof entry === "string") return readFunction(`"${entry}"`, compile(place, entry, objective));
  if (typeof entry !== "object" || entry === null || isList(entry)) {
    throw new TypeError(`${place} must be an object such as { values, upper }, or text, not ${describe(entry)}.`);
  }
  const { name, A } = entry as Partial<LinearConstraint>;
  const label = typeof name === "string" ? `"${name}"` : place;
  if (A === undefined) return readFunction(label, entry as FunctionConstraint);
  if ("values" in entry) throw new TypeError(`${label} must have either values or A, not both.`);
  return readLinear(label, entry as LinearConstraint, n);
}

/** Reads the option for a problem of `n` variables. Text is compiled by the objective. */
export function readConstraints(constraints: Constraints, n: number, objective?: unknown): Entry[] {
  if (n > MOST_VARIABLES) {
    throw new RangeError(
      `A problem with constraints is limited to ${MOST_VARIABLES} variables, and this one has ${n}. ` +
        "The options lower, upper and equality have no such limit.",
    );
  }
  if (!Array.isArray(constraints)) return [readEntry("constraints", constraints, n, objective)];
  return Array.from(constraints, (entry, k) => readEntry(`constraints[${k}]`, entry, n, objective));
}
