import { type Box, checkOptions, type Domain } from "@arcopt/core";
import { advance, type Bound, clip, validateBounds } from "./bounds.js";
import { ConstrainedDomain } from "./domain.js";
import { coordinateFaces, type Region } from "./region.js";

export interface BoxOptions {
  /** Default `-Infinity`. */
  lower?: Bound;
  /** Default `Infinity`. A variable whose bounds are equal is fixed. */
  upper?: Bound;
}

/** The domain `lower ≤ x ≤ upper`. No callback is called outside it. */
export function box(options: BoxOptions = {}): Domain {
  const { lower, upper } = checkOptions("box", options, { lower: null, upper: null });
  return { name: "box", start: (run) => new ConstrainedDomain(run, boxRegion(validateBounds(run.n, lower, upper))) };
}

export function boxRegion(bounds: Box): Region {
  return {
    box: bounds,
    enter: (x) => clip(x, bounds),
    move: (x, step, length, out) => void advance(bounds, x, step, length, out),
    project(step, room) {
      clip(step, room);
      return true;
    },
    allows: () => true,
    lagrangian: (_x, gradient) => gradient,
    multipliers: () => new Float64Array(0),
    faceMaker: () => coordinateFaces(bounds.lower.length),
  };
}
