import { dot, type Result } from "@arcopt/core";
import { rowsOf } from "../parameters/constraints.js";
import type { Parameters } from "../parameters/parameters.js";
import type { Flag } from "./results.js";

/** A sum that is less than this fraction of its terms has cancelled, and what is left of it is rounding. */
const CANCELLED = 1e-10;

/** The ways in which the estimates could move from where the fit ended. */
export class Freedom {
  /** Why each free parameter cannot move, if it cannot. */
  readonly flags: (Flag | undefined)[];
  /** A basis of the directions that remain, as vectors over the free parameters. */
  directions: Float64Array[];
  /** How many directions the data used up by pushing against a limit. They were estimated, so AIC counts them. */
  readonly held: number;
  /** The text of each constraint that holds the estimates. */
  readonly active: string[];

  constructor({ x, activeConstraints = [] }: Result, { lower, upper, constraints }: Parameters) {
    const rows = rowsOf(constraints);
    const flags = Array.from(x, (value, j): Flag | undefined => {
      if (value === lower[j]) return "at-lower-bound";
      return value === upper[j] ? "at-upper-bound" : undefined;
    });
    this.directions = Array.from(x, (_, j) => unitVector(x.length, j));
    for (const { row, gradient } of activeConstraints) if (rows[row].isEquality) this.hold(gradient, x);
    const estimated = this.directions.length;
    for (const [j, flag] of flags.entries()) if (flag) this.hold(unitVector(x.length, j), x);
    for (const { gradient } of activeConstraints) this.hold(gradient, x);
    this.held = estimated - this.directions.length;
    this.flags = flags.map(
      (flag, j) => flag ?? (this.directions.some((way) => way[j] !== 0) ? undefined : "constrained"),
    );
    this.active = [...new Set(activeConstraints.map(({ row }) => rows[row].name))];
  }

  /** Keeps the directions along which a quantity with this gradient stays as it is, by a step of Gaussian elimination. */
  private hold(gradient: Float64Array, x: Float64Array): void {
    const slopes = this.directions.map((direction) => {
      const terms = direction.reduce((sum, entry, j) => sum + Math.abs(entry * gradient[j]), 0);
      return unlessCancelled(dot(direction, gradient), terms);
    });
    // The pivot is the direction that changes the quantity most, for a given relative change of the parameters.
    const sizes = this.directions.map(
      (direction, k) =>
        Math.abs(slopes[k]) / direction.reduce((sum, entry, j) => sum + Math.abs(entry / (x[j] || 1)), 0),
    );
    const pivot = sizes.indexOf(Math.max(...sizes));
    if (!(sizes[pivot] > 0)) return;
    const lost = this.directions[pivot];
    this.directions = this.directions
      .map((direction, k) =>
        direction.map((entry, j) => unlessCancelled(entry - (slopes[k] / slopes[pivot]) * lost[j], Math.abs(entry))),
      )
      .toSpliced(pivot, 1);
  }
}

function unlessCancelled(sum: number, terms: number): number {
  return Math.abs(sum) <= CANCELLED * terms ? 0 : sum;
}

export function unitVector(n: number, j: number): Float64Array {
  return new Float64Array(n).fill(1, j, j + 1);
}
