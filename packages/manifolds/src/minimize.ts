import {
  adaptiveControl,
  checkOptions,
  classicalControl,
  exactHessian,
  exactProducts,
  lanczos,
  minimize,
  type Objective,
  type ObjectiveOrFunction,
  type Options,
  offersOf,
  optionRules,
  type Result,
  type Subsolver,
} from "@arcopt/core";
import { customSubsolver, type SubsolverFunction } from "./custom-subsolver.js";
import { type Derivatives, readDerivatives } from "./derivatives.js";
import { retractedDifferences } from "./differences.js";
import { manifoldDomain } from "./domain.js";
import { lengthIn, type Manifold } from "./manifold.js";
import { pointOrRandom } from "./points.js";

export interface ManifoldOptions extends Omit<Options, "domain" | "scale" | "strategy" | "verifier" | "subsolver"> {
  /** What the objective's `gradient` and `hessianProduct` give. Default `"euclidean"`. */
  derivatives?: Derivatives;
  /** Picks the random start, when there is no `x0`. Default 0. */
  seed?: number;
  /** A subsolver that works by products, or your own function. Default `lanczos()`. */
  subsolver?: Subsolver | SubsolverFunction;
}

/** Finds a local minimum of the objective on a manifold, from `x0` or else from a random point. */
export function minimizeOn(
  manifold: Manifold,
  objective: ObjectiveOrFunction<Objective>,
  x0: ArrayLike<number> | undefined,
  options: ManifoldOptions,
): Result {
  const { domain, scale, strategy, verifier, ...rules } = optionRules;
  checkOptions("minimizeOn", options, { ...rules, derivatives: null, seed: null, subsolver: null });
  const { derivatives: kind, seed, subsolver = lanczos(), ...rest } = options;
  const offers = offersOf(objective);
  const derivatives = readDerivatives(offers, kind);
  const start = pointOrRandom("x0", manifold, x0, options);

  let curvature = retractedDifferences(manifold, derivatives);
  if (offers.hessianProduct) curvature = exactProducts();
  else if (offers.hessian) curvature = exactHessian();
  const custom = typeof subsolver === "function";
  // The size of the start as the metric sees it, since its entries say nothing about the length of a step.
  const firstStep = Math.max(1, lengthIn(manifold.at(start, options.linalg), start));
  return minimize(objective, start, {
    ...rest,
    domain: manifoldDomain(manifold, derivatives),
    curvature: options.curvature ?? curvature,
    subsolver: custom ? customSubsolver(subsolver, objective, manifold) : subsolver,
    control: options.control ?? (custom ? classicalControl() : adaptiveControl({ firstStep })),
    verifier: { curvature, subsolver: lanczos() },
  });
}
