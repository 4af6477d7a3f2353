// Writes WebAssembly in its binary format: only what a loop over pairs of rows needs.

/** The vector instructions, by their numbers in the specification. Those that begin with `int` treat lanes as integers. */
const OPCODES = {
  equal: 71,
  unequal: 72,
  less: 73,
  atMost: 75,
  and: 78,
  andNot: 79,
  or: 80,
  xor: 81,
  /** Takes the bits of the first operand where the third has ones, and of the second elsewhere. */
  blend: 82,
  ceil: 116,
  floor: 117,
  trunc: 122,
  intAdd: 206,
  intSubtract: 209,
  abs: 236,
  negate: 237,
  sqrt: 239,
  add: 240,
  subtract: 241,
  multiply: 242,
  divide: 243,
  min: 244,
  max: 245,
};
const [LOAD, STORE, ALL_TRUE, SHIFT_LEFT, SHIFT_RIGHT] = [0, 11, 195, 203, 205];
const [LOOP, IF, END, BRANCH_IF, RETURN, GET, SET, TEE] = [0x03, 0x04, 0x0b, 0x0d, 0x0f, 0x20, 0x21, 0x22];
const [INTEGER, IS_ZERO, IS_BELOW, INTEGER_ADD] = [0x41, 0x45, 0x49, 0x6a];
const [I32, V128, NO_RESULT] = [0x7f, 0x7b, 0x40];

/** The two parameters of a loop: the position of the current pair of rows and that of the end, in bytes. */
const [POSITION, LIMIT] = [0, 1];

/** A pair of doubles, as the code that pushes it on the stack. */
export type Pair = readonly number[];

function unsigned(value: number): number[] {
  return value < 128 ? [value] : [128 + (value % 128), ...unsigned(Math.floor(value / 128))];
}

function vector(opcode: number): number[] {
  return [0xfd, ...unsigned(opcode)];
}

/** The length of a list, and then its items. */
function list(items: readonly (number | readonly number[])[]): number[] {
  return unsigned(items.length).concat(items.flat());
}

/** The constants of a module. They lie in memory from `start` on, each twice, since loading one is quicker than making it. */
export class Constants {
  readonly values: number[] = [];

  constructor(readonly start: number) {}

  offsetOf(value: number): number {
    const index = this.values.findIndex((known) => Object.is(known, value));
    return this.start + (index < 0 ? this.values.push(value, value) - 2 : index);
  }
}

/** The body of a loop over pairs of rows. Offsets count doubles from the start of the memory. */
export class Loop {
  private readonly code: number[] = [];
  private locals = 0;

  constructor(private readonly constants: Constants) {}

  /** Reads the current pair of a block, or its first pair if all its rows are equal. */
  load(offset: number, isUniform: boolean): Pair {
    return [...(isUniform ? [INTEGER, 0] : [GET, POSITION]), ...vector(LOAD), 3, ...unsigned(8 * offset)];
  }

  store(offset: number, value: Pair): void {
    this.code.push(GET, POSITION, ...value, ...vector(STORE), 3, ...unsigned(8 * offset));
  }

  readonly at = (instruction: keyof typeof OPCODES, ...operands: (Pair | number)[]): Pair =>
    this.keep([...operands.flatMap((operand) => this.pair(operand)), ...vector(OPCODES[instruction])]);

  /** Shifts the bits of each lane by up to 63 places, to the left if `places` is positive. */
  shift(value: Pair, places: number): Pair {
    return this.keep([...value, INTEGER, Math.abs(places), ...vector(places > 0 ? SHIFT_LEFT : SHIFT_RIGHT)]);
  }

  /** Leaves the loop, with the current position as its result, unless the comparison holds in both rows. */
  require(holds: Pair): void {
    this.code.push(...holds, ...vector(ALL_TRUE), IS_ZERO, IF, NO_RESULT, GET, POSITION, RETURN, END);
  }

  /** The code of a function that runs the body from the position to the limit. */
  finish(): number[] {
    const advance = [GET, POSITION, INTEGER, 16, INTEGER_ADD, TEE, POSITION, GET, LIMIT, IS_BELOW, BRANCH_IF, 0];
    return list(
      [1, ...unsigned(this.locals), V128, LOOP, NO_RESULT].concat(this.code, advance, END, GET, POSITION, END),
    );
  }

  private keep(code: Pair): Pair {
    const local = unsigned(2 + this.locals++);
    this.code.push(...code, SET, ...local);
    return [GET, ...local];
  }

  private pair(value: Pair | number): Pair {
    return typeof value === "number" ? this.load(this.constants.offsetOf(value), true) : value;
  }
}

/** A module that imports `env.memory`, and exports each loop under its index. */
export function moduleOf(loops: readonly Loop[]): Uint8Array<ArrayBuffer> {
  const name = (text: string) => list([...text].map((letter) => letter.charCodeAt(0)));
  const section = (id: number, items: number[][]) => [id].concat(list(list(items)));
  const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  const types = section(1, [[0x60, 2, I32, I32, 1, I32]]);
  const imports = section(2, [[...name("env"), ...name("memory"), 2, 0, 0]]);
  const signatures = loops.map(() => [0]);
  const names = loops.map((_, index) => [...name(String(index)), 0, ...unsigned(index)]);
  const bodies = loops.map((loop) => loop.finish());
  return Uint8Array.from(header.concat(types, imports, section(3, signatures), section(7, names), section(10, bodies)));
}
