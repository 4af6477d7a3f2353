import { checkOptions, is } from "../input/validate.js";
import type { Control } from "../run/parts.js";
import { trustRegion } from "../step/regularizers.js";
import { reductionRatio } from "./ratio.js";

export interface TrustRegionOptions {
  /** The first radius, up to `maxRadius`. Default 1. */
  radius?: number;
  /** Default Infinity. */
  maxRadius?: number;
  /** A step is accepted from this ratio; below it the radius shrinks. Default 0.25. */
  accept?: number;
  /** Above this ratio, a step to the boundary grows the radius. Default 0.75. */
  verySuccessful?: number;
  /** Default 0.25. */
  shrink?: number;
  /** Default 2. */
  grow?: number;
}

/** A subsolver may cut a step to the radius without a multiplier. Only rounding then keeps its length below that. */
const AT_BOUNDARY = 1 - 1e-9;

/** The textbook trust region (Nocedal and Wright, Algorithm 4.1). */
export function trustRegionControl(options: TrustRegionOptions = {}): Control {
  checkOptions("trustRegionControl", options, {
    radius: is.positive,
    maxRadius: { ...is.positive, expected: "a positive number", test: (value: number) => value > 0 },
    accept: is.fraction,
    verySuccessful: is.fraction,
    shrink: is.fraction,
    grow: is.aboveOne,
  });
  const { radius = 1, maxRadius = Infinity, accept = 0.25, verySuccessful = 0.75, shrink = 0.25, grow = 2 } = options;
  return {
    name: "trust-region",
    start(run) {
      const first = Math.min(radius, maxRadius);
      let weight = first;
      // A trial may be judged twice, if its gradient turns out not to be finite. The last judgement alone counts.
      let tried = first;
      return {
        get weight() {
          return weight;
        },
        propose() {
          tried = weight;
          return trustRegion(tried);
        },
        judge({ f, reduction, lambda, norm: length }) {
          const rho = reductionRatio(run.point.f, f, reduction, run.noise);
          if (rho < accept) weight = shrink * tried;
          else if (rho > verySuccessful && (lambda > 0 || length >= AT_BOUNDARY * tried))
            weight = Math.min(grow * weight, maxRadius);
          return { rho, predictedReduction: reduction, decision: rho < accept ? "reject" : "accept" };
        },
        reset() {
          weight = first;
        },
      };
    },
  };
}
