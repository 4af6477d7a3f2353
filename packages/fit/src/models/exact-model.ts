import type { RowDerivatives } from "@arcopt/core";
import { ready } from "../evaluation/work.js";
import type { Parameters } from "../parameters/parameters.js";
import { EXACT, type Model } from "./model.js";

/** How far inside a bound at zero a slope is taken: far below any real scale, yet its reciprocal's powers are finite. */
const HAIR = 1e-40;

/** A model of rows that bring their own derivatives, as those of a formula or of a differentiated function do. */
export function exactModel(exact: RowDerivatives, rows: number, { lower, upper }: Parameters): Model {
  const hasFiniteSlopes = (x: Float64Array) => {
    let areFinite = true;
    exact.scan(x, 1, (blocks, _, count) => {
      areFinite &&= blocks.every((block) => block.subarray(0, count).every(Number.isFinite));
    });
    return areFinite;
  };
  // A slope that is infinite on a bound, as that of sqrt(v) at 0, is taken just inside, so that a fit can end there.
  const inward = (x: Float64Array) => {
    const sides = x.map((value, j) => Number(value === lower[j]) - Number(value === upper[j]));
    if (sides.every((side) => side === 0) || hasFiniteSlopes(x)) return x;
    return x.map((value, j) => value + sides[j] * (Number.EPSILON * Math.abs(value) || HAIR));
  };
  return {
    rows,
    errors: [EXACT, EXACT],
    scan: (x, order, visit) => ready(exact.scan(order === 0 ? x : inward(x), order, visit)),
    hessian: (x, weights) => ready(exact.weightedHessian(inward(x), weights)),
  };
}
