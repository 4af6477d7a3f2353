// What the distributions share. A parameter outside its range is turned into NaN before it is used, so the result is NaN.
import { LOG_SQRT_2PI } from "@arcopt/core/operations";
import type { Algebra, Value } from "../graph/algebra.js";
import type { Definition, Flags } from "../language/definition.js";

/** A distribution, in primitive operations. Each formula gets its first argument followed by the parameters. */
export interface Family {
  /** The names of the parameters in R's order, and how many of them have no default. */
  readonly parameters: readonly string[];
  readonly required: number;
  readonly either?: Definition["either"];
  logDensity(m: Algebra, args: readonly Value[]): Value;
  probability(m: Algebra, args: readonly Value[], flags: Flags): Value;
  quantile?(m: Algebra, args: readonly Value[], flags: Flags): Value;
}

/** From this count or shape on, the terms of a textbook density cancel enough to cost digits, and `logSplit` is used. */
export const LARGE = 100;

/** Stands in for an infinite parameter: the difference from the limit is below rounding, and nothing overflows. */
export const AS_INFINITE = 1e18;

/** A probability from the logarithm of the tail that was asked for. */
export function fromLog(m: Algebra, logTail: Value, { log }: Flags): Value {
  return log ? logTail : m.at("exp", logTail);
}

/** A probability from the logarithm of the upper tail. */
export function fromLogUpper(m: Algebra, logUpper: Value, flags: Flags): Value {
  if (flags.upper) return fromLog(m, logUpper, flags);
  return flags.log ? m.at("log1mexp", logUpper) : m.neg(m.at("expm1", logUpper));
}

/** The logarithm of the upper tail, from a probability as the flags describe it. */
export function toLogUpper(m: Algebra, p: Value, { log, upper }: Flags): Value {
  const logUpper = upper ? (log ? p : m.log(p)) : log ? m.at("log1mexp", p) : m.logRest(p);
  return m.select(m.less(0, logUpper), NaN, logUpper);
}

/** A probability under the distribution of log F, where F has 2a and 2b degrees of freedom. */
export function fisher(m: Algebra, v: Value, a: Value, b: Value, flags: Flags): Value {
  return fromLog(m, flags.upper ? m.at("fisher", m.neg(v), b, a) : m.at("fisher", v, a, b), flags);
}

/** The inverse of `fisher`. */
export function fisherQuantile(m: Algebra, p: Value, a: Value, b: Value, { log, upper }: Flags): Value {
  const logP = log ? p : m.log(p);
  return upper ? m.neg(m.at("fisherQuantile", logP, b, a)) : m.at("fisherQuantile", logP, a, b);
}

/** `x * log(x) - x - lgamma(x + 1)`: the log-probability of a Poisson count x when the mean is x. */
export function logPeak(m: Algebra, x: Value): Value {
  return m.select(x, m.sub(m.sub(m.mul(-0.5, m.log(x)), LOG_SQRT_2PI), m.at("stirlingError", x, 0)), 0);
}

/** The log-probability of a Poisson count, which need not be whole. */
export function logPoisson(m: Algebra, x: Value, mean: Value): Value {
  return m.sub(logPeak(m, x), m.at("deviance", x, mean));
}

/** The log-probability of x successes and y failures, whose chances are p and q. It keeps its digits for large counts. */
export function logSplit(m: Algebra, x: Value, y: Value, p: Value, q: Value): Value {
  const n = m.add(x, y);
  return m.sub(m.add(logPoisson(m, x, m.mul(n, p)), logPoisson(m, y, m.mul(n, q))), logPeak(m, n));
}

/** The log-density where `isOutside` is 0, and −Infinity elsewhere. It stays NaN there if a parameter in `check` is. */
export function unlessOutside(m: Algebra, isOutside: Value, logDensity: Value, ...check: Value[]): Value {
  const never = check.reduce((result, parameter) => m.select(parameter, result, result), -Infinity);
  return m.select(isOutside, never, logDensity);
}

/** Whether x is negative or infinite. */
export function isOffHalfLine(m: Algebra, x: Value): Value {
  return m.add(m.less(x, 0), m.less(Number.MAX_VALUE, x));
}
