import { type Coincidence, FIRST_INPUT, type Program, type WideCall } from "../tape/program.js";
import { Code, instructionSet } from "../tape/rules.js";

/** The most operations and comparisons on one tape, which then takes some 600 MB. The manual states this number. */
export const MOST_STEPS = 10_000_000;

/** The size of the two tables that recall recent constants and instructions, so that a repeated one is kept once. */
const RECALL = 4096;

/** Every entry is checked before it is trusted, so all writers can share the tables and none need clear them. */
let recall: { constants: Int32Array; instructions: Int32Array } | undefined;

const grown = <T extends Uint8Array | Int32Array | Float64Array>(array: T, length: number): T => {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
};

/** What a slot depends on, as bits. A constant depends on nothing. */
const ON_VARIABLES = 1;
const ON_INPUTS = 2;

/** Writes a program, one instruction at a time. */
export class Writer {
  values: Float64Array;
  slots: number;
  readonly wide: WideCall[] = [];
  readonly coincidences: Coincidence[] = [];
  private depends: Uint8Array;
  private codes: Uint8Array;
  private to: Int32Array;
  private left: Int32Array;
  private right: Int32Array;
  private count = 0;
  private guards = new Int32Array(12);
  private guarded = 0;
  private readonly recall: NonNullable<typeof recall>;

  /** `expected` is a guess at the number of instructions, and `overflow` is called when there are too many. */
  constructor(
    point: Float64Array,
    private readonly variables: number,
    expected: number,
    private readonly overflow: () => never,
  ) {
    this.slots = FIRST_INPUT + point.length;
    this.values = new Float64Array(this.slots + 2 * expected);
    this.values.set(point, FIRST_INPUT);
    this.depends = new Uint8Array(this.values.length).fill(ON_INPUTS, FIRST_INPUT, this.slots);
    this.depends.fill(ON_INPUTS | ON_VARIABLES, FIRST_INPUT, FIRST_INPUT + variables);
    this.codes = new Uint8Array(expected);
    this.to = new Int32Array(expected);
    this.left = new Int32Array(expected);
    this.right = new Int32Array(expected);
    recall ??= { constants: new Int32Array(RECALL), instructions: new Int32Array(RECALL) };
    this.recall = recall;
  }

  constant(value: number): number {
    const { constants } = this.recall;
    const bucket = (value * 1_234_567.891) & (RECALL - 1);
    const slot = constants[bucket];
    if (slot < this.slots && this.depends[slot] === 0 && Object.is(this.values[slot], value)) return slot;
    constants[bucket] = this.newSlot(value, 0);
    return constants[bucket];
  }

  /** The slot of an instruction whose result is `value`. */
  instruction(code: number, a: number, b: number, value: number): number {
    const { instructions } = this.recall;
    const bucket = (Math.imul(a, 31) + Math.imul(b, 521) + code * 97) & (RECALL - 1);
    const k = instructions[bucket];
    if (k < this.count && this.left[k] === a && this.right[k] === b && this.codes[k] === code) return this.to[k];
    instructions[bucket] = this.count;
    return this.append(code, a, b, value);
  }

  /** As `instruction`, but always a new one. */
  append(code: number, a: number, b: number, value: number): number {
    if (this.count === this.codes.length) this.makeRoom();
    const k = this.count++;
    this.codes[k] = code;
    this.left[k] = a;
    this.right[k] = b;
    this.to[k] = this.newSlot(value, this.depends[a] | this.depends[b]);
    return this.to[k];
  }

  guard(a: number, b: number, relations: number): void {
    if (this.count + this.guarded / 3 >= MOST_STEPS) this.overflow();
    if (this.guarded === this.guards.length) this.guards = grown(this.guards, 2 * this.guarded);
    this.guards[this.guarded++] = a;
    this.guards[this.guarded++] = b;
    this.guards[this.guarded++] = relations;
  }

  finish(outputs: Int32Array): Program {
    const wide = this.dropUnused(outputs);
    const { count, slots, variables, coincidences } = this;
    const [codes, to] = [this.codes.subarray(0, count), this.to.subarray(0, count)];
    const varies = this.depends.subarray(0, slots);
    for (let slot = 0; slot < slots; slot++) varies[slot] &= ON_VARIABLES;
    // What depends on data alone has no kink and no pole. The table's way of evaluating it takes no derivatives.
    const { general } = instructionSet();
    for (let k = 0; k < count; k++) {
      if (codes[k] >= Code.Sqrt && codes[k] <= Code.Min && !varies[to[k]]) codes[k] = general[codes[k]];
    }
    return {
      variables,
      codes,
      to,
      left: this.left.subarray(0, count),
      right: this.right.subarray(0, count),
      wide,
      values: this.values.subarray(0, slots),
      varies,
      guards: this.guards.subarray(0, this.guarded),
      coincidences,
      outputs,
    };
  }

  /** Keeps the instructions that an output or a guard needs, and returns the wide calls among them. */
  private dropUnused(outputs: Int32Array): WideCall[] {
    const { codes, to, left, right, guards, count } = this;
    const used = new Uint8Array(this.slots);
    for (const slot of outputs) used[slot] = 1;
    for (let k = 0; k < this.guarded; k += 3) used[guards[k]] = used[guards[k + 1]] = 1;
    const wide: WideCall[] = [];
    for (let k = count - 1; k >= 0; k--) {
      const call = codes[k] === Code.Wide ? this.wide.pop() : undefined;
      if (!used[to[k]]) continue;
      used[left[k]] = used[right[k]] = 1;
      if (!call) continue;
      wide.push(call);
      for (const slot of call.operands) used[slot] = 1;
    }
    let kept = 0;
    for (let k = 0; k < count; k++) {
      if (!used[to[k]]) continue;
      codes[kept] = codes[k];
      left[kept] = left[k];
      right[kept] = right[k];
      to[kept++] = to[k];
    }
    this.count = kept;
    return wide.reverse();
  }

  private newSlot(value: number, depends: number): number {
    if (this.slots === this.values.length) {
      this.values = grown(this.values, 2 * this.slots);
      this.depends = grown(this.depends, 2 * this.slots);
    }
    this.values[this.slots] = value;
    this.depends[this.slots] = depends;
    return this.slots++;
  }

  private makeRoom(): void {
    if (this.count + this.guarded / 3 >= MOST_STEPS) this.overflow();
    const length = Math.min(3 * this.count, MOST_STEPS);
    this.codes = grown(this.codes, length);
    this.to = grown(this.to, length);
    this.left = grown(this.left, length);
    this.right = grown(this.right, length);
  }
}
