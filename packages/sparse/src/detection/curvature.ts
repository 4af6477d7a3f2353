import { type Curvature, checkOptions, finiteDifferenceProducts, is, type Part } from "@arcopt/core";
import { DeferredModel } from "../deferred.js";
import { sparseSubsolver } from "../subsolvers.js";
import { PatternFinder } from "./finder.js";

/** One part, so that all the curvatures of a run share what it has found. */
const pattern: Part<PatternFinder> = { name: "pattern", start: (run) => new PatternFinder(run) };

export interface DetectedHessianOptions {
  /** Whether to look for the pattern only once a few products have not been enough. Default `false`. */
  lazy?: boolean;
}

/**
 * A sparse Hessian from differences of the gradient, whose pattern it finds by itself: bands, stencils on a grid and
 * repeated blocks, with a few full rows. Where there is no such pattern, it is `finiteDifferenceProducts()`.
 */
export function detectedHessian(options: DetectedHessianOptions = {}): Curvature {
  const { lazy = false } = checkOptions("detectedHessian", options, { lazy: is.boolean });
  const differences = finiteDifferenceProducts();
  return {
    name: "detected differences",
    subsolver: sparseSubsolver(),
    start(run) {
      const [finder, products] = [run.use(pattern), run.use(differences)];
      return {
        get accuracy() {
          return products.accuracy;
        },
        *model(point) {
          if (lazy && !finder.found && !finder.failed)
            return new DeferredModel(yield* products.model(point), () => finder.matrix());
          return (yield* finder.matrix()) ?? (yield* products.model(point));
        },
      };
    },
  };
}
