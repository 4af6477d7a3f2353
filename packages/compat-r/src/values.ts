// Between R's plain values and the solver's typed arrays.
import { checkOptions, checkValue, is, type LinAlg, type Rule } from "@arcopt/core";

/** A callback as R calls it: with the parameters, then with `args`. */
export type Callback<Value, Args extends unknown[] = []> = (x: number[], ...args: Args) => Value;

/** The named arguments that every function here takes. */
export interface CommonOptions<Args extends unknown[] = []> {
  /** R's `...`: further arguments of every callback. */
  args?: Args;
  /** The linear-algebra backend. Default: that of the package `arcopt`. */
  linalg?: LinAlg;
}

export const commonRules: Record<keyof CommonOptions, Rule | null> = {
  args: { type: "object", expected: "an array of further arguments", test: Array.isArray },
  linalg: null,
};

/** A callback that the solver can call. */
export function bind<Value, Args extends unknown[]>(name: string, callback: Callback<Value, Args>, args?: Args) {
  checkValue(name, callback, is.callback);
  return (x: ArrayLike<number>): Value => callback(Array.from(x), ...((args ?? []) as Args));
}

/** The rows of a square matrix that is flat by rows. */
export function toRows(flat: Float64Array): number[][] {
  const n = Math.round(Math.sqrt(flat.length));
  return Array.from({ length: n }, (_, i) => Array.from(flat.subarray(i * n, i * n + n)));
}

/** R's `NA` for a number that does not apply. */
export const orNA = (value: number): number | null => (Number.isNaN(value) ? null : value);

/** Each control's default and rule. */
export type Table<Controls> = { [Name in keyof Controls]-?: [Exclude<Controls[Name], undefined>, Rule] };

/** Checks the given controls, and fills in the rest. */
export function readControls<Controls extends object>(
  owner: string,
  given: Controls,
  table: Table<Controls>,
): Required<Controls> {
  const entries = Object.entries(table) as [keyof Controls, [unknown, Rule]][];
  checkOptions(
    owner,
    given,
    Object.fromEntries(entries.map(([name, [, rule]]) => [name, rule])) as Record<keyof Controls, Rule>,
  );
  return Object.fromEntries(entries.map(([name, [fallback]]) => [name, given[name] ?? fallback])) as Required<Controls>;
}

/** Refuses two controls that are in the wrong order. */
export function checkOrder<Name extends string>(
  owner: string,
  controls: Record<Name, number>,
  low: Name,
  high: Name,
): void {
  if (controls[low] <= controls[high]) return;
  throw new RangeError(`${owner}: ${low} (${controls[low]}) must not exceed ${high} (${controls[high]}).`);
}

const numeric = (expected: string, test: (value: number) => boolean): Rule => ({ type: "number", expected, test });

/** An upper limit, which Infinity lifts. */
export const limit: Rule = numeric("a positive number", (value) => value > 0);
export const share: Rule = numeric("a number from 0 to 1", (value) => value >= 0 && value <= 1);
export const growth: Rule = numeric("a finite number of at least 1", (value) => value >= 1 && value < Infinity);
export const weight: Rule = numeric("a finite number of at least 0", (value) => value >= 0 && value < Infinity);

/** Products with a weight between the reciprocal of this and itself stay finite. */
const VAST = 1e300;

/** R takes the ends of a range, and the solver's parts do not. These give the nearest value inside, which acts alike. */
export const inside = {
  fraction: (value: number): number => Math.min(Math.max(value, 1 / VAST), 1 - Number.EPSILON),
  growth: (value: number): number => Math.max(value, 1 + Number.EPSILON),
  weight: (value: number): number => Math.min(Math.max(value, 1 / VAST), VAST),
};
