// While a function is recorded, each number that depends on the inputs is replaced by a handle: a double from a narrow
// range near 1e301 that names a slot of the tape. Handles pass through typed arrays, maps and even text unharmed.
import type { Apply } from "@arcopt/core/operations";
import { assemble } from "../tape/assemble.js";
import { FIRST_INPUT, type Program, Relation, relationOf, UNUSED, type WideCall } from "../tape/program.js";
import { Code, instructionSet } from "../tape/rules.js";
import { MOST_STEPS, Writer } from "./writer.js";

/** Doubles from 2¹⁰⁰⁰ up to 2¹⁰⁰¹ lie this far apart. */
const SPACING = 2 ** 948;
/** Handles begin at a number that no program writes. */
const FIRST_HANDLE = 1.2345 * 2 ** 1000;
/** Each recording has a range of its own, so that a handle left over from another is not taken for one of its own. */
const RANGE = 2 ** 26;
const RANGES = 2 ** 25;
let recordings = 0;

/** The most suspects that an error message lists. */
const MOST_SUSPECTS = 5;

/** The arithmetic of one recording, on plain numbers and handles alike. */
export class Trace {
  /** The first reason that the recording is worthless. It is kept, since the function may catch the error. */
  failure: Error | undefined;
  /** What the function did that may have lost a derivative, should its recorded value turn out wrong. */
  readonly suspects = new Set<string>();
  private readonly writer: Writer;
  private readonly base = FIRST_HANDLE + (recordings++ % RANGES) * RANGE * SPACING;
  private end = this.base + RANGE * SPACING;
  private readonly instructions = instructionSet();

  constructor(point: Float64Array, expectedSize: number) {
    this.writer = new Writer(point, expectedSize, () =>
      this.fail(
        new RangeError(
          `The function takes more than ${MOST_STEPS.toLocaleString("en")} operations on its variables, which is too ` +
            "many to record. For a sum over rows of data, give fit or maximumLikelihood a function of one row. " +
            "Otherwise leave out differentiate, or write the gradient yourself.",
        ),
      ),
    );
  }

  fail(error: Error): never {
    this.failure ??= error;
    throw this.failure;
  }

  suspect(reason: string): void {
    if (this.suspects.size < MOST_SUSPECTS) this.suspects.add(reason);
  }

  input(index: number): number {
    return this.handle(FIRST_INPUT + index);
  }

  isHandle(value: unknown): boolean {
    return typeof value === "number" && value >= this.base && value < this.end;
  }

  /** The number that a handle stands for. Any other number stands for itself. */
  valueOf(x: number): number {
    return this.isHandle(x) ? this.writer.values[this.slot(x)] : x;
  }

  add(a: number, b: number): number {
    if (!this.isHandle(a)) return this.isHandle(b) ? this.shift(Code.Add, b, a) : a + b;
    return this.isHandle(b)
      ? this.write(Code.Add, a, b, this.valueOf(a) + this.valueOf(b))
      : this.shift(Code.Add, a, b);
  }

  subtract(a: number, b: number): number {
    if (!this.isHandle(b)) return this.isHandle(a) ? this.shift(Code.Subtract, a, b) : a - b;
    const y = this.valueOf(a) - this.valueOf(b);
    return Number.isFinite(a) ? this.write(Code.Subtract, a, b, y) : y;
  }

  multiply(a: number, b: number): number {
    if (!this.isHandle(a)) return this.isHandle(b) ? this.scale(b, a) : a * b;
    return this.isHandle(b) ? this.write(Code.Multiply, a, b, this.valueOf(a) * this.valueOf(b)) : this.scale(a, b);
  }

  divide(a: number, b: number): number {
    if (!this.isHandle(a) && !this.isHandle(b)) return a / b;
    return this.write(Code.Divide, a, b, this.valueOf(a) / this.valueOf(b));
  }

  power(a: number, b: number): number {
    return b === 2 && this.isHandle(a) ? this.multiply(a, a) : this.apply("pow", a, b);
  }

  /** Any operation of the table. */
  readonly apply: Apply<number> = (operation, a, b = 0, c = 0) => {
    const code = this.instructions.codes[operation];
    const rule = this.instructions.rules[code];
    const y = rule.value(this.valueOf(a), this.valueOf(b), this.valueOf(c));
    if (!this.isHandle(a) && !this.isHandle(b) && !this.isHandle(c)) return y;
    if (rule.arity < 3) return this.write(code, a, rule.arity === 1 ? undefined : b, y);
    const operands = [a, b, c].map((operand) => this.slot(operand));
    const pair = this.writer.append(Code.Pair, operands[0], operands[1], 0);
    return this.writeWide(pair, operands[2], { operands, value: rule.value as WideCall["value"], rule });
  };

  /** As `apply`, for the special functions. Their choices become branches, so that the side not taken costs nothing. */
  readonly applyOrBranch: Apply<number> = (operation, a, b = 0, c = 0) => {
    if (operation !== "less" && operation !== "select") return this.apply(operation, a, b, c);
    const other = operation === "less" ? b : 0;
    if (this.compare(a, other, Relation.Unordered)) return NaN;
    if (operation === "less") return Number(this.compare(a, b, Relation.Less));
    return this.compare(a, 0, Relation.Equal) ? c : b;
  };

  /** `value(...operands)` to the last bit, with the derivative of `twin`, which equals it but for rounding. */
  roundedAs(value: WideCall["value"], operands: readonly number[], twin: number): number {
    if (!operands.some((operand) => this.isHandle(operand))) return value(...operands);
    // A `Wide` instruction always follows a `Pair`.
    const pair = this.writer.append(Code.Pair, this.slot(twin), UNUSED, 0);
    return this.writeWide(pair, UNUSED, { operands: operands.map((operand) => this.slot(operand)), value });
  }

  /** Whether `a` and `b` stand in one of the `relations`. The tape is then valid only where the answer is the same. */
  compare(a: number, b: number, relations: number): boolean {
    const holds = (relationOf(this.valueOf(a), this.valueOf(b)) & relations) !== 0;
    if (this.isHandle(a) || this.isHandle(b)) {
      this.writer.guard(this.slot(a), this.slot(b), holds ? relations : Relation.Any & ~relations);
    }
    return holds;
  }

  /** A test for equality. Where it is true, the function may be taking a shortcut that hides its slope. */
  equals(a: number, b: number, site: string): boolean {
    const equal = this.compare(a, b, Relation.Equal);
    if (equal && a !== b) this.writer.coincidences.push({ a: this.slot(a), b: this.slot(b), site });
    return equal;
  }

  truth(value: unknown, site: string): boolean {
    if (!this.isHandle(value)) return Boolean(value);
    const x = value as number;
    return this.valueOf(x) === 0 ? !this.equals(x, 0, site) : this.compare(x, 0, Relation.Less | Relation.Greater);
  }

  /** A function that is constant between its jumps. Its result is a plain number, fit to be an index or a count. */
  stepwise(operation: "floor" | "ceil" | "round" | "trunc" | "sign", x: number): number {
    const result = this.apply(operation, x);
    if (!this.isHandle(x)) return result;
    const value = this.valueOf(result);
    const relation = relationOf(value, value) | (operation === "sign" && value === 0 ? 0 : Relation.Whole);
    this.writer.guard(this.slot(result), this.slot(value), relation);
    return value;
  }

  /** The number of slots written. */
  get size(): number {
    return this.writer.slots;
  }

  /** The first inputs are `variables`, and the rest are data. */
  finish(variables: number, outputs: ArrayLike<number>): Program {
    const slots = Int32Array.from(outputs, (output) => this.slot(output));
    return assemble(this.writer, variables, slots);
  }

  /** A generator may go on in its recording body after the recording. It then finds only plain numbers. */
  close(): void {
    this.end = this.base;
  }

  private handle(slot: number): number {
    return this.base + slot * SPACING;
  }

  /** The slot of a handle, or else one that holds the number as a constant. */
  private slot(x: number): number {
    if (this.isHandle(x)) {
      const slot = ((x - this.base) * (1 / SPACING)) | 0;
      if (slot < this.writer.slots) return slot;
    } else if (Math.abs(x) >= FIRST_HANDLE && Math.abs(x) < 2 ** 1001) {
      this.suspect("a number is kept from an earlier call, as in a cache");
    }
    return this.writer.constant(x);
  }

  private write(code: number, a: number, b: number | undefined, y: number): number {
    return this.handle(this.writer.instruction(code, this.slot(a), b === undefined ? UNUSED : this.slot(b), y));
  }

  private writeWide(a: number, b: number, call: WideCall): number {
    this.writer.wide.set(this.writer.slots, call);
    const y = call.value(...call.operands.map((slot) => this.writer.values[slot]));
    return this.handle(this.writer.append(Code.Wide, a, b, y));
  }

  /** Adds or subtracts a constant. An infinite one, such as an open end of a scale, leaves nothing that varies. */
  private shift(code: Code, x: number, constant: number): number {
    const value = this.valueOf(x);
    const y = code === Code.Add ? value + constant : value - constant;
    if (!Number.isFinite(constant)) return y;
    return constant === 0 && Object.is(y, value) ? x : this.write(code, x, constant, y);
  }

  /** Multiplies by a constant. Data are full of zeros and ones, which need no instruction. */
  private scale(x: number, constant: number): number {
    if (constant === 1) return x;
    const y = this.valueOf(x) * constant;
    if (constant === 0 && y === 0) return y;
    return this.write(Number.isFinite(constant) ? Code.Scale : Code.Multiply, x, constant, y);
  }
}
