// What a recording leaves behind: one path through a function, as instructions that read and write numbered slots.
import type { Rule } from "./rules.js";

/** The second operand of operations that have one. It holds −0, which changes no number that it is added to. */
export const UNUSED = 0;
export const FIRST_INPUT = 1;

/** How two numbers compare, as bits, so that a test such as `<=` is a set of them. */
export enum Relation {
  Less = 1,
  Equal = 2,
  Greater = 4,
  Unordered = 8,
  Any = 15,
  /** Added to a guard whose operands are whole numbers, for which being equal is no coincidence. */
  Whole = 16,
}

export function relationOf(a: number, b: number): Relation {
  return a < b ? Relation.Less : a > b ? Relation.Greater : a === b ? Relation.Equal : Relation.Unordered;
}

/**
 * The operands of a `Wide` instruction. With a rule it is an operation on three numbers. Without one, it has the
 * derivative of its first slot, and `value` only makes it round as the original does.
 */
export interface WideCall {
  readonly operands: readonly number[];
  readonly value: (...operands: number[]) => number;
  readonly rule?: Rule;
}

/** A test for equality that was true when it was recorded. */
export interface Coincidence {
  readonly a: number;
  readonly b: number;
  readonly site: string;
}

/** What a recording writes: for each slot, its `Code`, the slots of its operands, and its value. */
export interface Draft {
  readonly inputs: number;
  readonly slots: number;
  readonly codes: Uint8Array;
  readonly left: Int32Array;
  readonly right: Int32Array;
  readonly values: Float64Array;
  /** By slot. */
  readonly wide: ReadonlyMap<number, WideCall>;
  readonly guards: Int32Array;
  readonly guardsEnd: number;
  readonly coincidences: readonly Coincidence[];
}

/** The slots hold the inputs, then the constants, and from `first` on the result of each instruction. */
export interface Program {
  /** How many of the inputs are variables. The rest are data, for which no derivative is wanted. */
  readonly variables: number;
  readonly first: number;
  /** For each instruction, its `Code`, the slots that it reads, and its derivatives by those. */
  readonly codes: Uint8Array;
  readonly left: Int32Array;
  readonly right: Int32Array;
  readonly byLeft: Float64Array;
  readonly byRight: Float64Array;
  /** In the order of the `Wide` instructions. */
  readonly wide: readonly WideCall[];
  /** For each slot, its value, and whether it depends on the variables. */
  readonly values: Float64Array;
  readonly varies: Uint8Array;
  /** Triples of two slots and the relations between them under which the function takes this path. */
  readonly guards: Int32Array;
  readonly coincidences: readonly Coincidence[];
  readonly outputs: Int32Array;
}
