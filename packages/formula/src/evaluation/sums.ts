import type { Slot } from "../graph/graph.js";
import type { Program } from "./program.js";

/** Where one output of a program is added: to `out[row * stride + column]`. */
export interface Target {
  readonly output: number;
  readonly row: Slot;
  readonly column: Slot;
}

export interface Summation {
  readonly targets: readonly Target[];
  readonly stride: number;
  /** One for each row of the table. A row whose weight is zero has no say. */
  readonly weights?: ArrayLike<number> | undefined;
}

/** Sums a program's outputs over the rows, into `out`. The blocks' sums are added with Knuth's exact correction. */
export function total(program: Program, inputs: ArrayLike<number>, how: Summation, out: Float64Array): Float64Array {
  const { targets, stride, weights } = how;
  const sums = new Float64Array(2 * targets.length);
  out.fill(0);
  program(inputs, (blocks, first, count) => {
    for (let k = 0; k < targets.length; k++) {
      const { output, row, column } = targets[k];
      if (typeof row !== "number" || typeof column !== "number") {
        scatter(blocks[output], first, count, targets[k], how, out);
        continue;
      }
      const part = weights ? weightedSum(blocks[output], weights, first, count) : plainSum(blocks[output], count);
      const sum = sums[2 * k] + part;
      const added = sum - sums[2 * k];
      if (Number.isFinite(sum)) sums[2 * k + 1] += sums[2 * k] - (sum - added) + (part - added);
      sums[2 * k] = sum;
    }
  });
  for (let k = 0; k < targets.length; k++) {
    const { row, column } = targets[k];
    if (typeof row === "number" && typeof column === "number")
      out[row * stride + column] += sums[2 * k] + sums[2 * k + 1];
  }
  return out;
}

function plainSum(block: Float64Array, count: number): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += block[i];
  return sum;
}

function weightedSum(block: Float64Array, weights: ArrayLike<number>, first: number, count: number): number {
  let sum = 0;
  for (let i = 0; i < count; i++) if (weights[first + i] !== 0) sum += weights[first + i] * block[i];
  return sum;
}

/** Adds each row to the entry of its own variables. */
function scatter(block: Float64Array, first: number, count: number, target: Target, how: Summation, out: Float64Array) {
  const { row, column } = target;
  const { stride, weights } = how;
  for (let i = 0; i < count; i++) {
    const j = typeof row === "number" ? row : row[first + i];
    const k = typeof column === "number" ? column : column[first + i];
    const weight = weights ? weights[first + i] : 1;
    if (j >= 0 && k >= 0 && weight !== 0) out[j * stride + k] += weight * block[i];
  }
}
