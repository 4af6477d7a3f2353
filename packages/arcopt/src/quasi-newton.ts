// Picks the parts for an objective without second derivatives.
import type { Offers, Options } from "@arcopt/core";
import { adaptiveSecant, secantControl } from "@arcopt/qn";
import { withLargeParts } from "./large.js";

/** Up to this size a dense matrix saves more evaluations than it costs time. */
const DENSE = 200;

/** Where the objective has no second derivatives, models them from its gradients, unless told otherwise. */
export function withQuasiNewtonParts<T extends Omit<Options, "linalg">>(offers: Offers, n: number, options: T): T {
  if (offers.hessian || offers.sparseHessian || offers.hessianProduct) return options;
  if (options.strategy || options.curvature) return options;
  if (n > DENSE) return withLargeParts(offers, options);
  return { ...options, curvature: adaptiveSecant(), control: options.control ?? secantControl() };
}
