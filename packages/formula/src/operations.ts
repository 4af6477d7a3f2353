import * as special from "./special.js";

/** The primitive operations of a graph, on numbers. Every function of the language is written in these. */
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
} satisfies Record<string, (a: number, b: number) => number>;

export type Operation = keyof typeof OPERATIONS;

/** One operation on `count` rows at once. The operands `a` and `b` and the result `to` are offsets in `memory`. */
export type Kernel = (memory: Float64Array, to: number, a: number, b: number, count: number) => void;

/** The operations that take most of the time have loops of their own, free of calls. */
const KERNELS: Partial<Record<Operation, Kernel>> = {
  add(m, to, a, b, count) {
    for (let i = 0; i < count; i++) m[to + i] = m[a + i] + m[b + i];
  },
  subtract(m, to, a, b, count) {
    for (let i = 0; i < count; i++) m[to + i] = m[a + i] - m[b + i];
  },
  multiply(m, to, a, b, count) {
    for (let i = 0; i < count; i++) m[to + i] = m[a + i] * m[b + i];
  },
  divide(m, to, a, b, count) {
    for (let i = 0; i < count; i++) m[to + i] = m[a + i] / m[b + i];
  },
  negate(m, to, a, _, count) {
    for (let i = 0; i < count; i++) m[to + i] = -m[a + i];
  },
  chain(m, to, a, b, count) {
    for (let i = 0; i < count; i++) {
      const product = m[a + i] * m[b + i];
      m[to + i] = Number.isNaN(product) ? OPERATIONS.chain(m[a + i], m[b + i]) : product;
    }
  },
  exp(m, to, a, _, count) {
    for (let i = 0; i < count; i++) m[to + i] = Math.exp(m[a + i]);
  },
  log(m, to, a, _, count) {
    for (let i = 0; i < count; i++) m[to + i] = Math.log(m[a + i]);
  },
};

export function kernelOf(operation: Operation): Kernel {
  const apply: (a: number, b: number) => number = OPERATIONS[operation];
  return (
    KERNELS[operation] ??
    ((m, to, a, b, count) => {
      for (let i = 0; i < count; i++) m[to + i] = apply(m[a + i], m[b + i]);
    })
  );
}

/** Whether an operation is as quick to repeat as its stored result is to fetch. */
export function isArithmetic(operation: Operation): boolean {
  return ["add", "subtract", "multiply", "divide", "negate", "chain", "less"].includes(operation);
}
