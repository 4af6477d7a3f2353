import type { Node, Slot } from "../graph/graph.js";
import type { Compiler } from "./program.js";

/** A term that each row adds to an entry of a matrix. A vector is a matrix with the one row 0. */
export interface Entry {
  readonly node: Node;
  readonly row: Slot;
  readonly column: Slot;
}

/** Overwrites `out` with sums over the rows of a table. */
export type Summation = (inputs: ArrayLike<number>, out: Float64Array, lent?: readonly Float64Array[]) => Float64Array;

function isFixed(entry: Entry): entry is Entry & { row: number; column: number } {
  return typeof entry.row === "number" && typeof entry.column === "number";
}

/** Compiles the sums of a matrix whose rows have `stride` entries. */
export function summation(compile: Compiler, entries: readonly Entry[], stride: number): Summation {
  const fixed = entries.filter(isFixed);
  const moving = entries.filter((entry) => !isFixed(entry));
  const nodesOf = (some: readonly Entry[]) => some.map(({ node }) => node);
  const program = compile(nodesOf(moving), nodesOf(fixed));
  const places = fixed.map(({ row, column }) => row * stride + column);
  return (inputs, out, lent) => {
    out.fill(0);
    const sums = program(
      inputs,
      (blocks, first, count) => {
        for (let k = 0; k < moving.length; k++) scatter(blocks[k], first, count, moving[k], stride, out);
      },
      lent,
    );
    for (let k = 0; k < places.length; k++) out[places[k]] += sums[k];
    return out;
  };
}

/** Adds each row to the entry of its own variables. */
function scatter(block: Float64Array, first: number, count: number, entry: Entry, stride: number, out: Float64Array) {
  const { row, column } = entry;
  for (let i = 0; i < count; i++) {
    const j = typeof row === "number" ? row : row[first + i];
    const k = typeof column === "number" ? column : column[first + i];
    if (j >= 0 && k >= 0) out[j * stride + k] += block[i];
  }
}
