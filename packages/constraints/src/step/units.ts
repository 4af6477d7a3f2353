import { type Box, norm, type Run } from "@arcopt/core";
import type { ConstraintRows } from "../rows/rows.js";
import { mapped } from "../subproblem/vectors.js";
import type { Site } from "./site.js";

/** A start this near zero says nothing about its variable's size. */
const VANISHING = 1e-30;

/** How far a row's value is from its nearer limit, or 0 if it has none. */
export function distanceToLimit({ lower, upper }: ConstraintRows, row: number, value: number): number {
  const distance = Math.min(Math.abs(lower[row] - value), Math.abs(upper[row] - value));
  return distance < Infinity ? distance : 0;
}

/**
 * The least unit of each variable. A small start may mean that the variable is measured in a large unit, or may be an
 * accident. The slopes tell which: the unit is raised, up to 1, until moving by it changes some function by its own size.
 */
export function leastUnits(run: Run, rows: ConstraintRows, box: Box, start: Site): Float64Array {
  const { x, f, gradient, values, jacobian } = start;
  if (run.scale) return run.scale;
  const sizes = mapped(x, (value) => (Math.abs(value) > VANISHING ? Math.abs(value) : 1));
  const units = mapped(x, (_, j) => Math.min(1, box.upper[j] - box.lower[j]));
  const lowerFor = (slopes: Float64Array, distance: number): void => {
    const size = Math.max(norm(mapped(slopes, (slope, j) => slope * sizes[j])), distance);
    for (let j = 0; j < x.length; j++) if (slopes[j] !== 0) units[j] = Math.min(units[j], size / Math.abs(slopes[j]));
  };
  lowerFor(gradient, Math.abs(f));
  for (const [row, slopes] of jacobian.entries()) lowerFor(slopes, distanceToLimit(rows, row, values[row]));
  return mapped(units, (unit, j) => Math.max(unit, Math.min(sizes[j], 1)));
}
