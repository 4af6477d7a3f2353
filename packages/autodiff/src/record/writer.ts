import { grown } from "../tape/grown.js";
import { type Coincidence, type Draft, FIRST_INPUT, type WideCall } from "../tape/program.js";
import { Code } from "../tape/rules.js";

/** The most operations and comparisons in one recording, which then takes some 800 MB. The manual states this number. */
export const MOST_STEPS = 10_000_000;

/** The size of the table that recalls recent slots, so that a repeated constant or instruction is kept once. */
const RECALL = 4096;

/** Every entry is checked before it is trusted, so all writers can share the table and none need clear it. */
let sharedRecall: Int32Array | undefined;

/** Writes down what a function does, one slot at a time. */
export class Writer implements Draft {
  slots: number;
  values: Float64Array;
  codes: Uint8Array;
  left: Int32Array;
  right: Int32Array;
  guards = new Int32Array(12);
  guardsEnd = 0;
  readonly inputs: number;
  readonly wide = new Map<number, WideCall>();
  readonly coincidences: Coincidence[] = [];
  private steps = 0;
  private readonly recall: Int32Array;

  /** `expected` is a guess at the number of slots, and `overflow` is called when there are too many steps. */
  constructor(
    point: Float64Array,
    expected: number,
    private readonly overflow: () => never,
  ) {
    this.inputs = point.length;
    this.slots = FIRST_INPUT + point.length;
    const room = this.slots + expected;
    this.values = new Float64Array(room);
    this.values.set(point, FIRST_INPUT);
    this.codes = new Uint8Array(room).fill(Code.Input, 0, this.slots);
    this.left = new Int32Array(room);
    this.right = new Int32Array(room);
    sharedRecall ??= new Int32Array(RECALL);
    this.recall = sharedRecall;
  }

  constant(value: number): number {
    const bucket = (value * 1_234_567.891) & (RECALL - 1);
    const slot = this.recall[bucket];
    if (slot < this.slots && this.codes[slot] === Code.Constant && Object.is(this.values[slot], value)) return slot;
    this.recall[bucket] = this.slots;
    return this.newSlot(Code.Constant, 0, 0, value);
  }

  /** The slot of an instruction whose result is `value`. */
  instruction(code: number, a: number, b: number, value: number): number {
    const bucket = (Math.imul(a, 31) + Math.imul(b, 521) + code * 97) & (RECALL - 1);
    const slot = this.recall[bucket];
    if (slot < this.slots && this.left[slot] === a && this.right[slot] === b && this.codes[slot] === code) return slot;
    this.recall[bucket] = this.slots;
    return this.append(code, a, b, value);
  }

  /** As `instruction`, but always a new one. */
  append(code: number, a: number, b: number, value: number): number {
    if (++this.steps > MOST_STEPS) this.overflow();
    return this.newSlot(code, a, b, value);
  }

  guard(a: number, b: number, relations: number): void {
    if (++this.steps > MOST_STEPS) this.overflow();
    if (this.guardsEnd === this.guards.length) this.guards = grown(this.guards, 2 * this.guardsEnd);
    this.guards[this.guardsEnd++] = a;
    this.guards[this.guardsEnd++] = b;
    this.guards[this.guardsEnd++] = relations;
  }

  private newSlot(code: number, a: number, b: number, value: number): number {
    const slot = this.slots++;
    if (slot === this.codes.length) this.makeRoom();
    this.codes[slot] = code;
    this.left[slot] = a;
    this.right[slot] = b;
    this.values[slot] = value;
    return slot;
  }

  private makeRoom(): void {
    // Memory that is never touched costs nothing, so growing fast saves copies for free.
    const room = 4 * this.slots;
    this.codes = grown(this.codes, room);
    this.left = grown(this.left, room);
    this.right = grown(this.right, room);
    this.values = grown(this.values, room);
  }
}
