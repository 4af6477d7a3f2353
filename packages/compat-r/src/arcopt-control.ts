import { is } from "@arcopt/core";
import { checkOrder, growth, limit, readControls, share, type Table, weight } from "./values.js";

/** The `control` list of R's `arcopt`, with its names and defaults. */
export interface ArcoptControl {
  /** Default 1000. */
  maxit?: number;
  /** On the largest absolute component of the projected gradient. Default 1e-5. */
  gtol_abs?: number;
  /** On the change in `fn`. Default 1e-8. */
  ftol_abs?: number;
  /** On the change in the parameters. Default 1e-8. */
  xtol_abs?: number;
  /** How much the result's `trace` holds, from 0 to 3. `false` means 0, and `true` means 1. Default 1. */
  trace?: number | boolean;
  /** Whether to print a line per iteration. Default `false`. */
  verbose?: boolean;
  /** Whether to use quasi-Newton updates in place of `hess`. Default `false`. */
  use_qn?: boolean;

  /** The first σ. Default 1. */
  sigma0?: number;
  /** Default 1e-6. */
  sigma_min?: number;
  /** A step that is rejected at this σ ends the run. Default 1e12. */
  sigma_max?: number;
  /** A step is accepted from this ρ. Default 0.1. */
  eta1?: number;
  /** σ shrinks from this ρ. Default 0.9. */
  eta2?: number;
  /** The factor by which σ shrinks. Default 0.5. */
  gamma1?: number;
  /** The factor by which σ grows. Default 2. */
  gamma2?: number;

  /** Whether a flat ridge switches the run to a trust region. Default `true`. */
  tr_fallback_enabled?: boolean;
  /** Default 10. */
  tr_fallback_window?: number;
  /** A ridge's least eigenvalue is below this. Default 1e-3. */
  tr_fallback_tol_ridge?: number;
  /** On `|ρ − 1|`. Default 0.1. */
  tr_fallback_rho_tol?: number;
  /** More than this share of the gradient outlasts the window on a ridge. Default 0.9. */
  tr_fallback_grad_decrease_max?: number;
  /** No switch below this gradient. Default 1e-6. */
  tr_fallback_g_inf_floor?: number;
  /** The first radius. Default 1. */
  tr_r0?: number;
  /** Default 100. */
  tr_rmax?: number;
  /** A trust-region step is accepted from this ρ. Default 0.25. */
  tr_eta1?: number;
  /** The radius grows above this ρ. Default 0.75. */
  tr_eta2?: number;
  /** Default 0.25. */
  tr_gamma_shrink?: number;
  /** Default 2. */
  tr_gamma_grow?: number;

  /** Whether a healthy basin switches the run to BFGS with a line search. Default `false`. */
  qn_polish_enabled?: boolean;
  /** Default 5. */
  qn_polish_window?: number;
  /** The least ρ in the window. Default 0.9. */
  qn_polish_rho?: number;
  /** The least eigenvalue in the window. Default 1e-3. */
  qn_polish_lambda_min?: number;
  /** The largest share of the gradient that outlasts a step of the window. Default 0.5. */
  qn_polish_g_decay?: number;
  /** No switch if the window starts below this gradient. Default 1e-8. */
  qn_polish_g_inf_floor?: number;
  /** Wolfe's constant of sufficient decrease. Default 1e-4. */
  qn_polish_c1?: number;
  /** Wolfe's constant of curvature. Default 0.9. */
  qn_polish_c2?: number;
  /** The first and longest step length. Default 1. */
  qn_polish_alpha_max?: number;
  /** Trials per line search. Default 20. */
  qn_polish_max_ls_iter?: number;
  /** Failed line searches in a row that end the polish. Default 3. */
  qn_polish_max_fail?: number;
  /** Iterations after that before it may start again. Default 5. */
  qn_polish_reenter_delay?: number;
  /** The polish skips an update if the cosine between the step and the change of the gradient is below this. Default 1e-10. */
  qn_polish_curv_eps?: number;

  /** Default `"hybrid"`. */
  qn_method?: "hybrid" | "sr1" | "bfgs";
  /** The least curvature of a BFGS update. Default 1e-10, and ε with the method `"bfgs"`. */
  bfgs_tol?: number;
  /** Default 1e-8. */
  sr1_skip_tol?: number;
  /** More skips in a row than this restart the matrix. Default 5. */
  sr1_restart_threshold?: number;
  /** A step is bad below this ρ. Default 0.25. */
  qn_route_demote_rho?: number;
  /** A step is good above this ρ. Default 0.5. */
  qn_route_promote_rho?: number;
  /** Bad steps in a row that put SR1 first. Default 2. */
  qn_route_demote_k?: number;
  /** Good steps in a row that put BFGS first. Default 3. */
  qn_route_promote_k?: number;
  /** Bad steps in a row with SR1 first that refresh the matrix. Default 3. */
  qn_fd_refresh_k?: number;
  /** Steps with SR1 first that refresh the matrix. Default 100. */
  qn_stuck_refresh_k?: number;
  /** Whether to use Nesterov's acceleration. Default `false`. */
  use_accel_qn?: boolean;
}

export type Controls = Required<ArcoptControl> & { trace: number };

const table: Table<ArcoptControl> = {
  maxit: [1000, is.count],
  gtol_abs: [1e-5, is.nonNegative],
  ftol_abs: [1e-8, is.nonNegative],
  xtol_abs: [1e-8, is.nonNegative],
  trace: [1, { type: "number", expected: "0, 1, 2 or 3", test: (level: number) => [0, 1, 2, 3].includes(level) }],
  verbose: [false, is.boolean],
  use_qn: [false, is.boolean],
  sigma0: [1, weight],
  sigma_min: [1e-6, weight],
  sigma_max: [1e12, limit],
  eta1: [0.1, share],
  eta2: [0.9, share],
  gamma1: [0.5, share],
  gamma2: [2, growth],
  tr_fallback_enabled: [true, is.boolean],
  tr_fallback_window: [10, is.positiveCount],
  tr_fallback_tol_ridge: [1e-3, is.nonNegative],
  tr_fallback_rho_tol: [0.1, is.nonNegative],
  tr_fallback_grad_decrease_max: [0.9, is.nonNegative],
  tr_fallback_g_inf_floor: [1e-6, is.nonNegative],
  tr_r0: [1, limit],
  tr_rmax: [100, limit],
  tr_eta1: [0.25, share],
  tr_eta2: [0.75, share],
  tr_gamma_shrink: [0.25, share],
  tr_gamma_grow: [2, growth],
  qn_polish_enabled: [false, is.boolean],
  qn_polish_window: [5, is.positiveCount],
  qn_polish_rho: [0.9, is.nonNegative],
  qn_polish_lambda_min: [1e-3, is.nonNegative],
  qn_polish_g_decay: [0.5, is.nonNegative],
  qn_polish_g_inf_floor: [1e-8, is.nonNegative],
  qn_polish_c1: [1e-4, share],
  qn_polish_c2: [0.9, share],
  qn_polish_alpha_max: [1, is.positive],
  qn_polish_max_ls_iter: [20, is.positiveCount],
  qn_polish_max_fail: [3, is.count],
  qn_polish_reenter_delay: [5, is.count],
  qn_polish_curv_eps: [1e-10, is.nonNegative],
  qn_method: ["hybrid", is.oneOf("hybrid", "sr1", "bfgs")],
  bfgs_tol: [1e-10, is.nonNegative],
  sr1_skip_tol: [1e-8, is.nonNegative],
  sr1_restart_threshold: [5, is.count],
  qn_route_demote_rho: [0.25, is.nonNegative],
  qn_route_promote_rho: [0.5, is.nonNegative],
  qn_route_demote_k: [2, is.positiveCount],
  qn_route_promote_k: [3, is.positiveCount],
  qn_fd_refresh_k: [3, is.positiveCount],
  qn_stuck_refresh_k: [100, is.positiveCount],
  use_accel_qn: [false, is.boolean],
};

export function readArcoptControl(given: ArcoptControl = {}): Controls {
  const owner = "arcopt's control";
  const leveled = typeof given?.trace === "boolean" ? { ...given, trace: Number(given.trace) } : given;
  const controls = readControls(owner, leveled, table) as Controls;
  checkOrder(owner, controls, "sigma_min", "sigma_max");
  checkOrder(owner, controls, "eta1", "eta2");
  checkOrder(owner, controls, "qn_polish_c1", "qn_polish_c2");
  // R's pure BFGS skips only what is within rounding of zero.
  if (controls.qn_method === "bfgs") controls.bfgs_tol = given.bfgs_tol ?? Number.EPSILON;
  return controls;
}
