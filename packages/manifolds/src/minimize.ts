import {
  adaptiveControl,
  checkOptions,
  classicalControl,
  exactHessian,
  exactProducts,
  is,
  lanczos,
  minimize,
  type Objective,
  type ObjectiveOrFunction,
  type Options,
  offersOf,
  optionRules,
  type Result,
  regularized,
  type Subsolver,
  toVector,
} from "@arcopt/core";
import { customSubsolver, type SubsolverFunction } from "./custom-subsolver.js";
import { type Derivatives, readDerivatives } from "./derivatives.js";
import { retractedDifferences } from "./differences.js";
import { type GradientMeasure, manifoldDomain } from "./domain.js";
import { escapingEarly } from "./escape.js";
import { lengthIn, type Manifold } from "./manifold.js";
import { pointOrRandom } from "./points.js";
import type { TangentProblem } from "./tangent-problem.js";

export interface ManifoldOptions extends Omit<Options, "domain" | "scale" | "strategy" | "verifier" | "subsolver"> {
  /** What the objective's `gradient` and `hessianProduct` give. Default `"euclidean"`. */
  derivatives?: Derivatives;
  /** Picks the random start, when there is no `x0`. Default 0. */
  seed?: number;
  /** A subsolver that works by products, or your own function. Default `lanczos()`. */
  subsolver?: Subsolver | SubsolverFunction<TangentProblem>;
  /** The `start` that a subsolver function is given, after projection onto each tangent space. Default zero. */
  initialTangentVector?: ArrayLike<number>;
  /** What `gradientTolerance`, the stopping rules and `gradientNorm` take as the gradient's size. Default `"largest"`. */
  gradientMeasure?: GradientMeasure;
}

/** Finds a local minimum of the objective on a manifold, from `x0` or else from a random point. */
export function minimizeOn(
  manifold: Manifold,
  objective: ObjectiveOrFunction<Objective>,
  x0: ArrayLike<number> | undefined,
  options: ManifoldOptions,
): Result {
  const { domain, scale, strategy: _, verifier, ...rules } = optionRules;
  checkOptions("minimizeOn", options, {
    ...rules,
    derivatives: null,
    seed: null,
    subsolver: null,
    initialTangentVector: null,
    gradientMeasure: is.oneOf("largest", "norm"),
  });
  const {
    derivatives: kind,
    seed,
    subsolver = lanczos(),
    curvature: chosen,
    control,
    initialTangentVector,
    gradientMeasure = "largest",
    ...rest
  } = options;
  const offers = offersOf(objective);
  const derivatives = readDerivatives(offers, kind);
  const start = pointOrRandom("x0", manifold, x0, options);
  const initial =
    initialTangentVector === undefined
      ? undefined
      : toVector("initialTangentVector", initialTangentVector, manifold.size);

  let curvature = retractedDifferences(manifold, derivatives);
  if (offers.hessianProduct) curvature = exactProducts();
  else if (offers.hessian) curvature = exactHessian();
  const custom = typeof subsolver === "function";
  // The size of the start as the metric sees it, since its entries say nothing about the length of a step.
  const firstStep = Math.max(1, lengthIn(manifold.at(start, options.linalg), start));
  const strategy = regularized({
    curvature: chosen ?? curvature,
    subsolver: custom ? customSubsolver(subsolver, objective, manifold, initial) : subsolver,
    control: control ?? (custom ? classicalControl() : adaptiveControl({ firstStep })),
  });
  return minimize(objective, start, {
    ...rest,
    domain: manifoldDomain(manifold, derivatives, gradientMeasure),
    strategy: escapingEarly(strategy),
    verifier: { curvature, subsolver: lanczos() },
  });
}
