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
import { flatRidge, healthyBasin, stagnation } from "@arcopt/detectors";
import { accelerated, bfgs, hybrid, polish, sr1, strongWolfe } from "@arcopt/qn";
import type { Controls } from "./arcopt-control.js";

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
    maxSigma: 10 * c.sigma_min,
    rhoTolerance: c.tr_fallback_rho_tol,
    gradientRatio: c.tr_fallback_grad_decrease_max,
    gradientFloor: c.tr_fallback_g_inf_floor,
    maxEigenvalue: c.tr_fallback_tol_ridge,
  });
}

function basinDetector(c: Controls): Detector {
  const search = strongWolfe({
    decrease: c.qn_polish_c1,
    curvature: c.qn_polish_c2,
    maxLength: c.qn_polish_alpha_max,
    maxEvaluations: c.qn_polish_max_ls_iter,
  });
  const strategy = polish({ search, curvatureTolerance: c.qn_polish_curv_eps });
  const basin = healthyBasin(strategy, {
    window: c.qn_polish_window,
    minRho: c.qn_polish_rho,
    minEigenvalue: c.qn_polish_lambda_min,
    gradientRatio: c.qn_polish_g_decay,
    gradientFloor: c.qn_polish_g_inf_floor,
    maxFailures: c.qn_polish_max_fail,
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

export function chooseParts(c: Controls, hasHessian: boolean): Parts {
  const cubic = classicalControl({
    sigma: c.sigma0,
    minSigma: c.sigma_min,
    maxSigma: c.sigma_max,
    accept: c.eta1,
    verySuccessful: c.eta2,
    shrink: c.gamma1,
    grow: c.gamma2,
  });
  const region = trustRegionControl({
    radius: c.tr_r0,
    maxRadius: c.tr_rmax,
    accept: c.tr_eta1,
    verySuccessful: c.tr_eta2,
    shrink: c.tr_gamma_shrink,
    grow: c.tr_gamma_grow,
  });
  const subsolver = choleskySubsolver();
  const plain = c.use_qn
    ? regularized({ curvature: quasiNewtonCurvature(c, hasHessian), subsolver, control: cubic })
    : regularized({ curvature: exactHessian(), subsolver, control: newtonFirst(cubic, { accept: c.eta1 }) });
  const detectors = [stagnation({ refreshes: c.use_qn ? 1 : 0 })];
  if (c.tr_fallback_enabled) detectors.push(ridgeDetector(c, region));
  if (c.qn_polish_enabled && !c.use_qn) detectors.push(basinDetector(c));
  return { strategy: c.use_qn && c.use_accel_qn ? accelerated(plain) : plain, detectors, cubic, region };
}
