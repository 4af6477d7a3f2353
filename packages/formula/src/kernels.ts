import { OPERATIONS, type Operation } from "@arcopt/core/operations";

/** One operation on `count` rows at once. The operands `a`, `b` and `c` and the result `to` are offsets in `memory`. */
export type Kernel = (memory: Float64Array, count: number, to: number, a: number, b: number, c: number) => void;

/** The operations that take most of the time have loops of their own, free of calls. */
const KERNELS: Partial<Record<Operation, Kernel>> = {
  add(m, count, to, a, b) {
    for (let i = 0; i < count; i++) m[to + i] = m[a + i] + m[b + i];
  },
  subtract(m, count, to, a, b) {
    for (let i = 0; i < count; i++) m[to + i] = m[a + i] - m[b + i];
  },
  multiply(m, count, to, a, b) {
    for (let i = 0; i < count; i++) m[to + i] = m[a + i] * m[b + i];
  },
  divide(m, count, to, a, b) {
    for (let i = 0; i < count; i++) m[to + i] = m[a + i] / m[b + i];
  },
  negate(m, count, to, a) {
    for (let i = 0; i < count; i++) m[to + i] = -m[a + i];
  },
  chain(m, count, to, a, b) {
    for (let i = 0; i < count; i++) {
      const product = m[a + i] * m[b + i];
      m[to + i] = Number.isNaN(product) ? OPERATIONS.chain(m[a + i], m[b + i]) : product;
    }
  },
  exp(m, count, to, a) {
    for (let i = 0; i < count; i++) m[to + i] = Math.exp(m[a + i]);
  },
  log(m, count, to, a) {
    for (let i = 0; i < count; i++) m[to + i] = Math.log(m[a + i]);
  },
};

export function kernelOf(operation: Operation): Kernel {
  const apply: (a: number, b: number, c: number) => number = OPERATIONS[operation];
  return (
    KERNELS[operation] ??
    ((m, count, to, a, b, c) => {
      for (let i = 0; i < count; i++) m[to + i] = apply(m[a + i], m[b + i], m[c + i]);
    })
  );
}

/** Whether an operation is as quick to repeat as its stored result is to fetch. */
export function isArithmetic(operation: Operation): boolean {
  return ["add", "subtract", "multiply", "divide", "negate", "chain", "weigh", "less"].includes(operation);
}
