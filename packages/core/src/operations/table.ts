import * as elementary from "./elementary.js";
import { fisherQuantile, fisherTail, wholeFisherTail } from "./fisher.js";
import type { Tail } from "./fisher-density.js";
import * as gamma from "./gamma.js";
import * as normal from "./normal.js";

function ofTail(member: keyof Tail) {
  const tail = ["value", "v", "vv"].includes(member) ? fisherTail : wholeFisherTail;
  return (v: number, a: number, b: number) => tail(v, a, b)[member];
}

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
  // The product with a logarithm, in which zero wins over Infinity but not over NaN: `0 * log(0)` is 0.
  weigh: (a: number, b: number) =>
    (a === 0 && Math.abs(b) === Infinity) || (b === 0 && Math.abs(a) === Infinity) ? 0 : a * b,
  select: (test: number, yes: number, no: number) => (test === 0 ? no : Number.isNaN(test) ? NaN : yes),
  less: (a: number, b: number) => (a < b ? 1 : a >= b ? 0 : NaN),
  pow: Math.pow,
  atan2: Math.atan2,
  hypot: (a: number, b: number) => Math.hypot(a, b),
  max: (a: number, b: number) => Math.max(a, b),
  min: (a: number, b: number) => Math.min(a, b),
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
  roundToEven: elementary.roundToEven,
  plogis: elementary.plogis,
  logit: elementary.logit,
  softplus: elementary.softplus,
  log1mexp: elementary.log1mexp,
  log1pSquare: elementary.log1pSquare,
  logRatio: elementary.logRatio,
  deviance: elementary.deviance,
  gamma: gamma.gamma,
  lgamma: gamma.lgamma,
  lbeta: gamma.lbeta,
  // The last operand of these three is the order of a derivative, and is a constant.
  polygamma: gamma.polygamma,
  polygammaGap: gamma.polygammaGap,
  stirlingError: gamma.stirlingError,
  erf: normal.erf,
  erfc: normal.erfc,
  pnorm: normal.pnorm,
  logPnorm: normal.logPnorm,
  logPnormSlope: normal.logPnormSlope,
  logPnormCurvature: normal.logPnormCurvature,
  qnorm: normal.qnorm,
  qnormOfLog: normal.qnormOfLog,
  fisherQuantile,
  // The logarithm of a tail of Fisher's distribution, and its derivatives by the operands v, a and b.
  fisher: ofTail("value"),
  fisherV: ofTail("v"),
  fisherA: ofTail("a"),
  fisherB: ofTail("b"),
  fisherVV: ofTail("vv"),
  fisherVA: ofTail("va"),
  fisherVB: ofTail("vb"),
  fisherAA: ofTail("aa"),
  fisherAB: ofTail("ab"),
  fisherBB: ofTail("bb"),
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

let current: Apply<number> = evaluate;

/** The `Apply` through which the plain special functions, such as `dnorm`, do all their arithmetic. */
export function currentApply(): Apply<number> {
  return current;
}

/** Runs a synchronous function, and sends the arithmetic of the special functions that it calls to `apply`. */
export function computingWith<Result>(apply: Apply<number>, run: () => Result): Result {
  const outer = current;
  current = apply;
  try {
    return run();
  } finally {
    current = outer;
  }
}
