// The parts that R's controls stand for.
import {
  type Control,
  type Curvature,
  choleskySubsolver,
  classicalControl,
  type Detector,
  exactHessian,
  finiteDifferenceHessian,
  newtonFirst,
  regularized,
  type Strategy,
  trustRegionControl,
} from "@arcopt/core";
import { flatRidge, stagnation } from "@arcopt/detectors";
import { accelerated, bfgs, hybrid, sr1 } from "@arcopt/qn";
import type { Controls } from "./arcopt-control.js";
import { polishDetector } from "./arcopt-polish.js";
import { inside } from "./values.js";

export interface Parts {
  strategy: Strategy;
  detectors: Detector[];
  /** The controls that hold σ and the radius. */
  cubic: Control;
  region: Control;
}

function quasiNewtonCurvature(c: Controls, hasHessian: boolean): Curvature {
  const seed = hasHessian ? exactHessian() : finiteDifferenceHessian({ central: true, step: 1e-5 });
  if (c.qn_method === "bfgs") return bfgs({ seed, curvatureTolerance: c.bfgs_tol });
  const rankOne = {
    seed,
    skipTolerance: c.sr1_skip_tol,
    restartAfter: c.sr1_restart_threshold,
    learnFromRejected: false,
  };
  if (c.qn_method === "sr1") return sr1(rankOne);
  return hybrid({
    ...rankOne,
    curvatureTolerance: c.bfgs_tol,
    demoteBelow: c.qn_route_demote_rho,
    promoteAbove: c.qn_route_promote_rho,
    demoteAfter: c.qn_route_demote_k,
    promoteAfter: c.qn_route_promote_k,
    refreshAfter: c.qn_fd_refresh_k,
    stuckAfter: c.qn_stuck_refresh_k,
  });
}

function ridgeDetector(c: Controls, control: Control): Detector {
  return flatRidge({
    control,
    window: c.tr_fallback_window,
    maxSigma: 10 * inside.weight(c.sigma_min),
    rhoTolerance: c.tr_fallback_rho_tol,
    gradientRatio: c.tr_fallback_grad_decrease_max,
    gradientFloor: c.tr_fallback_g_inf_floor,
    maxEigenvalue: c.tr_fallback_tol_ridge,
  });
}

export function chooseParts(c: Controls, hasHessian: boolean): Parts {
  const accept = inside.fraction(c.eta1);
  const cubic = classicalControl({
    sigma: inside.weight(c.sigma0 || c.sigma_min),
    minSigma: inside.weight(c.sigma_min),
    maxSigma: inside.weight(c.sigma_max),
    accept,
    verySuccessful: inside.fraction(c.eta2),
    shrink: inside.fraction(c.gamma1),
    grow: inside.growth(c.gamma2),
  });
  const region = trustRegionControl({
    radius: inside.weight(c.tr_r0),
    maxRadius: c.tr_rmax,
    accept: inside.fraction(c.tr_eta1),
    verySuccessful: inside.fraction(c.tr_eta2),
    shrink: inside.fraction(c.tr_gamma_shrink),
    grow: inside.growth(c.tr_gamma_grow),
  });
  const subsolver = choleskySubsolver();
  const plain = c.use_qn
    ? regularized({ curvature: quasiNewtonCurvature(c, hasHessian), subsolver, control: cubic })
    : regularized({ curvature: exactHessian(), subsolver, control: newtonFirst(cubic, { accept }) });
  const detectors = [stagnation({ refreshes: c.use_qn ? 1 : 0 })];
  if (c.tr_fallback_enabled) detectors.push(ridgeDetector(c, region));
  if (c.qn_polish_enabled && !c.use_qn) detectors.push(polishDetector(c));
  return { strategy: c.use_qn && c.use_accel_qn ? accelerated(plain) : plain, detectors, cubic, region };
}
