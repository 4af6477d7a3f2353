import { maxNorm } from "../algebra/vector.js";
import type { Run } from "../run/parts.js";
import type { Verdict } from "./stopping.js";

export const ARRIVED: Verdict = {
  status: "converged",
  reason: "step",
  message: "The gradient is so small that Newton's step would not move x.",
};

export const ROUNDED: Verdict = {
  status: "converged",
  reason: "rounding",
  message: "The gradient is as small as rounding in f lets it get.",
};

export const PLATEAU: Verdict = {
  status: "stalled",
  reason: "plateau",
  message: "f is flat to rounding around x, which need not be a minimum. Try another start.",
};

export const UNBOUNDED: Verdict = {
  status: "unbounded",
  reason: "unbounded",
  message: "f keeps improving as x grows without limit. Check its sign, or add bounds.",
};

/** Says why no step improves a point that is no minimum. `saddle` is whether it has negative curvature. */
export function stuck({ homes, point, gradientNorm, noise, evaluator }: Run, saddle = false): Verdict {
  const { trouble } = homes.trials;
  if (trouble) {
    const message = `${trouble} is not finite just beyond x. If x is at the edge of its domain, give that as bounds.`;
    return { status: "non-finite", reason: trouble, message };
  }
  if (saddle) {
    const message = "The Hessian shows a saddle, but f does not improve along it. Try checkDerivatives.";
    return { status: "stalled", reason: "saddle", message };
  }
  if (gradientNorm * Math.max(1, maxNorm(point.x)) <= noise) return PLATEAU;
  const advice = evaluator.offers.gradient
    ? "The gradient may be wrong (try checkDerivatives), or f noisy or not smooth."
    : "f may be noisy or not smooth; a gradient or a scale may help.";
  return {
    status: "stalled",
    reason: "stalled",
    message: `No step improves f, though the gradient is not small. ${advice}`,
  };
}
