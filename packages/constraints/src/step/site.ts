import type { Rows } from "../subproblem/matrix.js";

/** A point with the values of the objective and of the constraints. */
export interface Sample {
  readonly x: Float64Array;
  readonly f: number;
  readonly values: Float64Array;
}

/** A point with the first derivatives too. Its arrays are its own, and never change. */
export interface Site extends Sample {
  readonly gradient: Float64Array;
  readonly jacobian: Rows;
}
