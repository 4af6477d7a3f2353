import type { BlockVisitor, TableFormula } from "@arcopt/formula";
import type { Work } from "../evaluation/work.js";

/** One number for each row, as a function of the free parameters: a prediction, a residual or a log-density. */
export interface Model {
  readonly rows: number;
  /** The relative errors of the first and of the second derivatives. */
  readonly errors: readonly [first: number, second: number];
  /** The relative error of the values beyond rounding, where differences have found one. It may change as they learn. */
  readonly noise?: number;
  /** Visits the values, and for order 1 the columns of the Jacobian after them. */
  scan(x: Float64Array, order: 0 | 1, visit: BlockVisitor): Work<void>;
  /**
   * The Hessian of Σ weightᵢ·valueᵢ, flat by rows. A row whose weight is zero has no say. If `roughly`, only the large
   * entries need be right, which differences give for fewer calls.
   */
  hessian(x: Float64Array, weights: Float64Array, roughly?: boolean): Work<Float64Array>;
  /** A formula can add up the squares of its residuals within its own loop over the rows, which is much quicker. */
  readonly sums?: Pick<TableFormula, "sumOfSquares" | "crossProducts">;
}

/** The relative error of a derivative that is exact but for rounding. */
export const EXACT = 1e-14;

export function* valuesOf(model: Model, x: Float64Array): Work<Float64Array> {
  const values = new Float64Array(model.rows);
  yield* model.scan(x, 0, ([block], first, count) => values.set(block.subarray(0, count), first));
  return values;
}

/** Σ weights[first + i]·block[i] over the weights that are not zero. */
export function weightedSum(block: Float64Array, weights: Float64Array, first: number, count: number): number {
  let sum = 0;
  for (let i = 0; i < count; i++) if (weights[first + i] !== 0) sum += weights[first + i] * block[i];
  return sum;
}
