import { OPERATIONS, type Operation } from "@arcopt/core/operations";

/** One operation on `count` rows at once. The operands `a`, `b` and `c` and the result `to` are offsets in `memory`. */
type Kernel = (memory: Float64Array, count: number, to: number, a: number, b: number, c: number) => void;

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
  weigh(m, count, to, a, b) {
    for (let i = 0; i < count; i++) m[to + i] = OPERATIONS.weigh(m[a + i], m[b + i]);
  },
  select(m, count, to, a, b, c) {
    for (let i = 0; i < count; i++) m[to + i] = OPERATIONS.select(m[a + i], m[b + i], m[c + i]);
  },
  exp(m, count, to, a) {
    for (let i = 0; i < count; i++) m[to + i] = Math.exp(m[a + i]);
  },
  log(m, count, to, a) {
    for (let i = 0; i < count; i++) m[to + i] = Math.log(m[a + i]);
  },
};

function kernelOf(operation: Operation): Kernel {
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

/** An operation on blocks of rows, which are given by their offsets. */
export interface Instruction {
  readonly operation: Operation;
  readonly kernel: Kernel;
  readonly to: number;
  readonly operands: readonly number[];
}

export function instruction(operation: Operation, to: number, operands: readonly number[]): Instruction {
  return { operation, kernel: kernelOf(operation), to, operands };
}

/** Runs instructions on `count` rows of their blocks, from row `first` on. */
export function interpret(
  instructions: readonly Instruction[],
  memory: Float64Array,
  first: number,
  count: number,
): void {
  for (const { kernel, to, operands } of instructions) {
    const last = operands.length - 1;
    kernel(memory, count, to + first, operands[0] + first, operands[Math.min(last, 1)] + first, operands[last] + first);
  }
}

/** A memory, and the means to run a program's instructions on the first `count` rows of its blocks. */
export interface Machine {
  readonly memory: Float64Array;
  run(count: number): void;
}

export function interpreter(instructions: readonly Instruction[], size: number): Machine {
  const memory = new Float64Array(size);
  return { memory, run: (count) => interpret(instructions, memory, 0, count) };
}
