import * as special from "./special.js";

/** The primitive operations, on numbers. Everything that arcopt differentiates is written in these. */
export const OPERATIONS = {
  add: (a: number, b: number) => a + b,
  subtract: (a: number, b: number) => a - b,
  multiply: (a: number, b: number) => a * b,
  divide: (a: number, b: number) => a / b,
  negate: (a: number) => -a,
  // The product of the chain rule, in which zero wins over Infinity and NaN: `(x/b)^c` does not depend on b or c in a
  // row where x is 0, and the branch that `ifelse` does not take has no say.
  chain: (a: number, b: number) => (a === 0 || b === 0 ? 0 : a * b),
  less: (a: number, b: number) => (a < b ? 1 : a >= b ? 0 : NaN),
  pow: Math.pow,
  atan2: Math.atan2,
  hypot: Math.hypot,
  max: Math.max,
  min: Math.min,
  abs: Math.abs,
  acos: Math.acos,
  acosh: Math.acosh,
  asin: Math.asin,
  asinh: Math.asinh,
  atan: Math.atan,
  atanh: Math.atanh,
  cbrt: Math.cbrt,
  ceil: Math.ceil,
  cos: Math.cos,
  cosh: Math.cosh,
  exp: Math.exp,
  expm1: Math.expm1,
  floor: Math.floor,
  log: Math.log,
  log10: Math.log10,
  log1p: Math.log1p,
  log2: Math.log2,
  round: Math.round,
  sign: Math.sign,
  sin: Math.sin,
  sinh: Math.sinh,
  sqrt: Math.sqrt,
  tan: Math.tan,
  tanh: Math.tanh,
  trunc: Math.trunc,
  lgamma: special.lgamma,
  gamma: special.gamma,
  digamma: special.digamma,
  trigamma: special.trigamma,
  erf: special.erf,
  erfc: special.erfc,
  pnorm: special.pnorm,
  logPnorm: special.logPnorm,
  plogis: special.plogis,
  softplus: special.softplus,
} satisfies Record<string, (a: number, b: number, c: number) => number>;

export type Operation = keyof typeof OPERATIONS;

/**
 * Applies an operation to values of any kind, such as numbers or the nodes of a graph. Derivatives are written against
 * this type, so that one rule serves every kind.
 */
export type Apply<T> = (operation: Operation, a: T | number, b?: T | number, c?: T | number) => T;

/** The `Apply` of plain numbers. */
export const evaluate: Apply<number> = (operation, a, b = 0, c = 0) =>
  (OPERATIONS[operation] as (a: number, b: number, c: number) => number)(a, b, c);

/** How many operands an operation takes: one, two or three. */
export function arityOf(operation: Operation): number {
  return OPERATIONS[operation].length;
}
