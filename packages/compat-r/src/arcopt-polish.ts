// The polish of R's `arcopt`: BFGS with a line search, which needs no more Hessians.
import {
  type Curvature,
  type Detector,
  exactHessian,
  finiteDifferenceHessian,
  norm,
  type Strategy,
} from "@arcopt/core";
import { healthyBasin } from "@arcopt/detectors";
import { type LineSearch, lineSearch, quasiNewton, strongWolfe } from "@arcopt/qn";
import type { Controls } from "./arcopt-control.js";
import { cautiousBfgs } from "./cautious-bfgs.js";
import { inside } from "./values.js";

/** R moves only to a point that meets both of Wolfe's conditions, where `strongWolfe` settles for any lower one. */
function strictSearch(c: Controls): LineSearch {
  const curvature = inside.fraction(c.qn_polish_c2);
  const wolfe = strongWolfe({
    decrease: inside.fraction(c.qn_polish_c1 / curvature) * curvature,
    curvature,
    maxLength: c.qn_polish_alpha_max,
    maxEvaluations: c.qn_polish_max_ls_iter,
  });
  return {
    name: wolfe.name,
    *search(line, first) {
      const found = yield* wolfe.search(line, first * c.qn_polish_alpha_max);
      return found && Math.abs(found.slope) <= -curvature * line.origin.slope ? found : undefined;
    },
  };
}

/**
 * The curvature by which the last point is checked. The polish is there to save calls of `hess`, so it takes
 * differences of the gradient, unless `hess` has been called at the point anyway.
 */
export function thriftyHessian(atHand: () => boolean): Curvature {
  const [exact, differences] = [exactHessian(), finiteDifferenceHessian()];
  return {
    name: differences.name,
    start(run) {
      const chosen = () => run.use(atHand() ? exact : differences);
      return {
        get accuracy() {
          return chosen().accuracy;
        },
        model: (point) => chosen().model(point),
      };
    },
  };
}

/** Switches to the polish in a healthy basin, and back when its searches fail. */
export function polishDetector(c: Controls): Detector {
  const update = cautiousBfgs(({ s, y }) => c.qn_polish_curv_eps * norm(s) * norm(y));
  const curvature = quasiNewton({ seed: exactHessian(), update });
  const polish: Strategy = { ...lineSearch({ curvature, search: strictSearch(c) }), name: "polish" };
  const basin = healthyBasin(polish, {
    window: c.qn_polish_window,
    minRho: c.qn_polish_rho,
    minEigenvalue: c.qn_polish_lambda_min,
    gradientRatio: c.qn_polish_g_decay,
    gradientFloor: c.qn_polish_g_inf_floor,
    maxFailures: Math.max(1, c.qn_polish_max_fail),
    coolDown: c.qn_polish_reenter_delay,
  });
  // R never leaves its trust region, so a Newton step inside it must not count.
  return {
    name: basin.name,
    start(run) {
      const state = basin.start(run);
      return {
        ...state,
        observe: (record) => (record.strategy === "trust-region" ? undefined : state.observe(record)),
      };
    },
  };
}
