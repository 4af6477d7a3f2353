// How R's `rnewton` judges a step and adapts μ.
import { type Control, norm, quadratic, reductionRatio } from "@arcopt/core";
import type { RnewtonControl } from "./rnewton-control.js";

/** The factor by which the shift of an indefinite model grows until the model has a minimum. */
const SHIFT_GROWTH = 4;
/** The first such shift where μ is zero, which no factor would raise. */
const LEAST_SHIFT = 1e-12;

/**
 * Unlike `quadraticControl`, this takes every value that R takes, and keeps μ above `tol.mu` when it grows too. SR1 and
 * PSB often invent negative curvature for a single step, so the shift that this needs is not carried over into μ.
 */
export function rnewtonRule(c: Required<RnewtonControl>): Control {
  return {
    name: "quadratic",
    start(run) {
      let mu = c.mu0;
      let shift = mu;
      return {
        get weight() {
          return mu;
        },
        propose: () => quadratic(shift),
        indefinite() {
          shift = SHIFT_GROWTH * shift || LEAST_SHIFT;
        },
        judge({ f, reduction, norm: length }) {
          const { point, noise } = run;
          const rho = reductionRatio(point.f, f, reduction, noise);
          const accepted = rho > c.c1 && reduction >= c.pmin * norm(point.gradient) * length;
          if (!accepted) mu = Math.max(c.sigma2 * shift, c["tol.mu"]);
          else if (rho > c.c2) mu = Math.max(c.sigma1 * mu, c["tol.mu"]);
          shift = mu;
          return { rho, predictedReduction: reduction, decision: accepted ? "accept" : "reject" };
        },
        reset() {
          mu = shift = c.mu0;
        },
      };
    },
  };
}
