import { type Box, checkOptions, type Domain, type DomainState, type Run, wholeSpace } from "@arcopt/core";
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
  return {
    name: "box",
    start(run) {
      const bounds = validateBounds(run.n, lower, upper);
      return isUnbounded(bounds) ? withoutBounds(run) : new ConstrainedDomain(run, boxRegion(bounds));
    },
  };
}

function isUnbounded({ lower, upper }: Box): boolean {
  for (let i = 0; i < lower.length; i++) if (lower[i] > -Infinity || upper[i] < Infinity) return false;
  return true;
}

/** A box whose bounds are all infinite is the whole space, which is quicker, with the report of a box. */
function withoutBounds(run: Run): DomainState {
  const multipliers = { bounds: new Float64Array(run.n), equality: new Float64Array(0) };
  const report = () => ({ startMoved: false, activeBounds: { lower: [], upper: [] }, multipliers });
  return { ...wholeSpace.start(run), report };
}

export function boxRegion(bounds: Box): Region {
  return {
    box: bounds,
    separable: true,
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
