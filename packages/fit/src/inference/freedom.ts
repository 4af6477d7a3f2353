import type { Result } from "@arcopt/core";
import type { Parameters } from "../parameters/parameters.js";
import type { Flag } from "./results.js";

/** The ways in which the estimates could move from where the fit ended. */
export class Freedom {
  /** Why each free parameter cannot move, if it cannot. */
  readonly flags: (Flag | undefined)[];
  /** A basis of the directions that remain, as vectors over the free parameters. */
  readonly directions: Float64Array[];
  /** How many directions the data used up by pushing against a limit. They were estimated, so AIC counts them. */
  readonly held: number;

  constructor({ x }: Result, { lower, upper }: Parameters) {
    this.flags = Array.from(x, (value, j) => {
      if (value === lower[j]) return "at-lower-bound";
      return value === upper[j] ? "at-upper-bound" : undefined;
    });
    this.directions = this.flags.flatMap((flag, j) => (flag ? [] : [unitVector(x.length, j)]));
    this.held = x.length - this.directions.length;
  }
}

export function unitVector(n: number, j: number): Float64Array {
  return new Float64Array(n).fill(1, j, j + 1);
}
