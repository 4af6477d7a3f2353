// How a package uses what `differentiate` returns, without importing the package that made it and its parser.
import type { SparseEntries } from "./objective.js";

/** The exact derivatives of a function that gives one number or several. Every result is a new array. */
export interface VectorDerivatives {
  values(x: Float64Array): Float64Array;
  /** A row for each value and a column for each variable, flat by rows. */
  jacobian(x: Float64Array): Float64Array;
  /** The Hessian of the weighted sum of the values, flat. A value whose weight is zero has no say. */
  hessian(x: Float64Array, weights: ArrayLike<number>): Float64Array;
  /** The lower triangle of the same matrix. Its pattern changes only if the function takes other branches. */
  sparseHessian(x: Float64Array, weights: ArrayLike<number>): SparseEntries;
  hessianProduct(x: Float64Array, weights: ArrayLike<number>, v: Float64Array): Float64Array;
}

/** The table on whose rows a function `(row, parameters) => number` is called. */
export interface RowSource {
  readonly rows: number;
  /** The columns that the function reads, by name. A `Float64Array` holds numbers, and any other list holds labels. */
  readonly columns: ReadonlyMap<string, ArrayLike<unknown>>;
  /** Builds the function's second argument. It may move the entries of `x`, but must not compute with them. */
  parametersOf(x: Float64Array): unknown;
}

/** The exact derivatives of a function in each row of a table. */
export interface RowDerivatives {
  /** Visits the rows in blocks: first the values, then for order 1 the derivative by each variable. */
  scan(
    x: Float64Array,
    order: 0 | 1,
    visit: (blocks: readonly Float64Array[], first: number, count: number) => void,
  ): void;
  /** The Hessian of the weighted sum of the rows, flat. A row whose weight is zero has no say. */
  weightedHessian(x: Float64Array, weights: Float64Array): Float64Array;
}

/** The ways in which a differentiated function can be used. */
export interface Differentiation {
  /**
   * As a function of one argument, which by default is a copy of `x`. Another argument, such as an object of named
   * parameters, is built by `argumentOf`, which may move the entries of `x` but must not compute with them.
   */
  ofVector(argumentOf?: (x: Float64Array) => unknown): VectorDerivatives;
  ofRows(source: RowSource): RowDerivatives;
  /** As an objective: the form of second derivatives that makes a run from `x` cheapest. */
  cheapestCurvature(x: Float64Array): "hessian" | "sparseHessian" | "hessianProduct";
}

/** What `value` offers if `differentiate` returned it, and otherwise `undefined`. */
export function differentiationOf(value: unknown): Differentiation | undefined {
  return (value as { differentiation?: Differentiation } | undefined)?.differentiation;
}
