import { checkValue, describe, is, isList, type Rule } from "@arcopt/core";
import type { Limits } from "../differences/differences.js";
import { didYouMean } from "./names.js";

/** Numbers by name. */
export type Named<Name extends string = string> = Record<Name, number>;

/** The parameters of a fit: those of `start`, and those of `fixed`. */
export interface ParameterOptions<Name extends string, Fixed extends string> {
  /** A first guess for each parameter. */
  start: Readonly<Named<Name>>;
  /** Parameters that are held at a value. A name here may be left out of `start`. */
  fixed?: Readonly<Named<Fixed>>;
  /** Bounds by name, or one number for all. The model is never evaluated outside them. */
  lower?: number | Readonly<Partial<Named<NoInfer<Name | Fixed>>>>;
  upper?: number | Readonly<Partial<Named<NoInfer<Name | Fixed>>>>;
}

export const PARAMETER_RULES = { start: null, fixed: null, lower: null, upper: null };

const BOUND: Rule = { type: "number", expected: "a number", test: (value: number) => !Number.isNaN(value) };

function readNamed(option: string, given: unknown, rule: Rule): Map<string, number> {
  if (typeof given !== "object" || given === null || isList(given) || given instanceof Map) {
    throw new TypeError(`${option} must give numbers by name, as in { a: 1, b: 0.5 }, not ${describe(given)}.`);
  }
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) checkValue(`${option}.${name}`, value, rule);
  return new Map(entries);
}

/** Goes between the caller's names and the solver's vector, which holds only the free parameters. */
export class Parameters implements Limits {
  readonly names: string[];
  readonly free: string[];
  /** With the parameters whose bounds are equal. */
  readonly fixed: Map<string, number>;
  /** Moved inside the bounds. */
  readonly start: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;

  constructor(options: ParameterOptions<string, string>) {
    const start = readNamed("start", options.start, is.finite);
    this.fixed = options.fixed === undefined ? new Map() : readNamed("fixed", options.fixed, is.finite);
    this.names = [...new Set([...start.keys(), ...this.fixed.keys()])];
    const lowerOf = this.bounds("lower", options.lower, -Infinity);
    const upperOf = this.bounds("upper", options.upper, Infinity);
    for (const name of this.names) {
      const [lower, upper, held] = [lowerOf(name), upperOf(name), this.fixed.get(name)];
      if (lower > upper || lower === Infinity || upper === -Infinity) {
        throw new RangeError(
          `No value of "${name}" lies between its lower bound ${lower} and its upper bound ${upper}.`,
        );
      }
      if (held !== undefined && (held < lower || held > upper)) {
        throw new RangeError(`"${name}" is fixed at ${held}, outside its bounds ${lower} and ${upper}.`);
      }
      if (lower === upper) this.fixed.set(name, lower);
    }
    this.free = this.names.filter((name) => !this.fixed.has(name));
    if (this.free.length === 0) throw new RangeError("start must name at least one parameter that is not fixed.");
    this.lower = Float64Array.from(this.free, lowerOf);
    this.upper = Float64Array.from(this.free, upperOf);
    this.start = Float64Array.from(this.free, (name, j) =>
      Math.min(Math.max(start.get(name) as number, this.lower[j]), this.upper[j]),
    );
  }

  /** Every parameter by name: the free ones from `x`, and the fixed ones at their values. */
  named(x: ArrayLike<number>): Named {
    let next = 0;
    return Object.fromEntries(this.names.map((name) => [name, this.fixed.get(name) ?? x[next++]]));
  }

  private bounds(option: string, given: unknown, otherwise: number): (name: string) => number {
    if (given === undefined) return () => otherwise;
    if (typeof given === "number") {
      checkValue(option, given, BOUND);
      return () => given;
    }
    const bounds = readNamed(option, given, BOUND);
    const unknown = [...bounds.keys()].find((name) => !this.names.includes(name));
    if (unknown !== undefined)
      throw new RangeError(`${option} names "${unknown}", which is not a parameter.${didYouMean(unknown, this.names)}`);
    return (name) => bounds.get(name) ?? otherwise;
  }
}
