// SR1, BFGS and damped BFGS together, and the routing between their two orders.
import { checkOptions, is, type Run } from "@arcopt/core";
import { type QuasiNewton, type Router, routed, type SecantOptions, secantRules } from "./dense.js";
import {
  type BfgsUpdateOptions,
  bfgsUpdate,
  dampedBfgsUpdate,
  firstOf,
  type Sr1UpdateOptions,
  sr1Update,
  type Update,
} from "./updates.js";

/** The routing sees accepted steps only. A step is poor or good by its ratio of actual to predicted reduction. */
export interface RoutingOptions {
  /** A step is poor below this ratio. Default 0.25. */
  demoteBelow?: number;
  /** A step is good above this ratio. Default 0.5. */
  promoteAbove?: number;
  /** Poor steps in a row that put SR1 first again. Default 2. */
  demoteAfter?: number;
  /** Good steps in a row, on a positive definite matrix, that put BFGS first. Default 3. */
  promoteAfter?: number;
  /** Poor steps in a row, with SR1 first, that refresh the matrix. Default 3. */
  refreshAfter?: number;
  /** Steps in a row with SR1 first that refresh the matrix. Default 100. */
  stuckAfter?: number;
}

export interface HybridOptions extends SecantOptions, Sr1UpdateOptions, BfgsUpdateOptions, RoutingOptions {
  /** Which update is tried first. Default `"routed"`: SR1 until the matrix is positive definite and predicts well. */
  order?: "routed" | "sr1-first" | "bfgs-first";
  /** Of the damped update, which is tried last. */
  damping?: number;
}

/** A curvature that takes the first safe update of SR1, BFGS and damped BFGS. */
export function hybrid(options: HybridOptions = {}): QuasiNewton {
  checkOptions("hybrid", options, {
    ...secantRules,
    order: is.oneOf("routed", "sr1-first", "bfgs-first"),
    skipTolerance: is.nonNegative,
    curvatureTolerance: is.nonNegative,
    damping: is.fraction,
    demoteBelow: is.nonNegative,
    promoteAbove: is.nonNegative,
    demoteAfter: is.positiveCount,
    promoteAfter: is.positiveCount,
    refreshAfter: is.positiveCount,
    stuckAfter: is.positiveCount,
  });
  const { order = "routed", restartAfter = 5, skipTolerance, curvatureTolerance, damping, ...rest } = options;
  const [rankOne, rankTwo] = [sr1Update({ skipTolerance }), bfgsUpdate({ curvatureTolerance })];
  const damped = dampedBfgsUpdate({ damping });
  const [sr1First, bfgsFirst] = [firstOf(rankOne, rankTwo, damped), firstOf(rankTwo, rankOne, damped)];
  return routed("hybrid", { ...rest, restartAfter }, (run) =>
    order === "routed"
      ? route(run, sr1First, bfgsFirst, rest)
      : { update: order === "sr1-first" ? sr1First : bfgsFirst, signed: false },
  );
}

function route(run: Run, sr1First: Update, bfgsFirst: Update, options: RoutingOptions): Router {
  const { demoteBelow = 0.25, promoteAbove = 0.5, demoteAfter = 2, promoteAfter = 3 } = options;
  const { refreshAfter = 3, stuckAfter = 100 } = options;
  let promoted = false;
  let [good, poor, waited] = [0, 0, 0];
  function enter(next: boolean): void {
    if (next !== promoted) run.count(next ? "promotions" : "demotions");
    promoted = next;
    good = poor = waited = 0;
  }
  return {
    signed: false,
    get update() {
      return promoted ? bfgsFirst : sr1First;
    },
    observe(matrix, rho) {
      const definite = run.linalg.chol(matrix, run.n) !== undefined;
      poor = rho < demoteBelow ? poor + 1 : 0;
      good = definite && rho > promoteAbove ? good + 1 : 0;
      if (promoted) {
        if (!definite || poor >= demoteAfter) enter(false);
      } else if (good >= promoteAfter) enter(true);
      else if (poor >= refreshAfter || ++waited >= stuckAfter) {
        enter(false);
        return true;
      }
      return false;
    },
  };
}
