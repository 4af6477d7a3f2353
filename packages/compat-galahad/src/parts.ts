// Turns GALAHAD's controls into the solver's parts.
import {
  anyOf,
  type Callback,
  type Curvature,
  exactProducts,
  fittedControl,
  lanczos,
  logger,
  norm,
  type Observer,
  type Options,
  type Preconditioner,
  parameterChangeBelow,
  type Run,
  type StoppingRule,
  type Subsolver,
} from "@arcopt/core";
import { lbfgs, limitedMemoryPreconditioner, lowRankSubsolver, lsr1 } from "@arcopt/qn";
import {
  bandPreconditioner,
  diagonalPreconditioner,
  exactSparseHessian,
  incompleteCholesky,
  linearModel,
  scaledIdentity,
  sparseCholesky,
} from "@arcopt/sparse";
import type { ArcControl } from "./control.js";

/** The Lanczos vectors that are stored under `space_critical`. */
const FEW_VECTORS = 10;

/** The evaluations beside `f` that the run will ask for. */
export function derivativesOf({ model, norm }: ArcControl, matrix: boolean): Exclude<Callback, "f">[] {
  const needed: Exclude<Callback, "f">[] = ["gradient"];
  if (model === 2) needed.push(matrix ? "sparseHessian" : "hessianProduct");
  if (norm === -3) needed.push("precondition");
  return needed;
}

function curvatureOf({ model, lbfgs_vectors: memory }: ArcControl, matrix: boolean): Curvature {
  if (model === 1) return linearModel();
  if (model === 2) return matrix ? exactSparseHessian() : exactProducts();
  if (model === 3) return scaledIdentity({ factor: 1 });
  return model === 4 ? lbfgs({ memory }) : lsr1({ memory });
}

/** Norm −3 needs no part, since Lanczos asks for `precondition` by itself. */
function preconditionerOf(control: ArcControl, matrix: boolean): Preconditioner | undefined {
  if (control.norm === -2) return limitedMemoryPreconditioner({ memory: control.lbfgs_vectors });
  if (control.norm < 0 || !matrix || control.model !== 2) return;
  if (control.norm === 1) return diagonalPreconditioner();
  if (control.norm === 2) return bandPreconditioner({ semiBandwidth: control.semi_bandwidth });
  return incompleteCholesky({ fill: control.icfs_vectors });
}

function subsolverOf(control: ArcControl, matrix: boolean): Subsolver {
  if (!control.subproblem_direct || (control.model === 2 && !matrix)) {
    const memory = control.space_critical ? FEW_VECTORS : undefined;
    return lanczos({ preconditioner: preconditionerOf(control, matrix), memory });
  }
  if (Math.abs(control.norm) !== 1) {
    throw new RangeError(
      `control: norm ${control.norm} is not supported with subproblem_direct, which uses the two-norm.`,
    );
  }
  return control.model >= 4 ? lowRankSubsolver() : sparseCholesky();
}

function printer({ prefix, start_print, stop_print, print_gap }: ArcControl): Observer {
  const lead = prefix.trim().replace(/^(["'])(.*)\1$/, "$2");
  let lines: string[] = [];
  const format = logger({ write: (line) => lines.push(line) });
  let heading: string | undefined;
  return (record, run) => {
    lines = [];
    format(record, run);
    if (record.iteration === 0) heading = lines.shift();
    const since = record.iteration - Math.max(start_print, 0);
    if (since < 0 || since % Math.max(print_gap, 1) !== 0 || (stop_print >= 0 && record.iteration > stop_print)) return;
    for (const line of heading ? [heading, ...lines] : lines) console.log(lead + line);
    heading = undefined;
  };
}

/** The test on the two-norm of the gradient, which a stopping rule sees only through an observer. */
function gradientTest({ stop_g_absolute, stop_g_relative }: ArcControl): [Observer, StoppingRule] {
  let current: Run;
  let tolerance = 0;
  return [
    ({ iteration }, run) => {
      current = run;
      if (iteration === 0) tolerance = Math.max(stop_g_absolute, stop_g_relative * norm(run.point.gradient));
    },
    () => {
      if (!(norm(current.point.gradient) <= tolerance)) return;
      return { status: "converged", reason: "gradient", message: `The gradient's norm is at most ${tolerance}.` };
    },
  ];
}

/** `matrix` says whether the Hessian comes as values, or as products. */
export function optionsOf(control: ArcControl, matrix: boolean): Omit<Options, "linalg"> {
  const [watch, small] = gradientTest(control);
  const message = `f fell below obj_unbounded (${control.obj_unbounded}).`;
  const unbounded: StoppingRule = ({ f }) =>
    f < control.obj_unbounded ? { status: "unbounded", reason: "unbounded", message } : undefined;
  return {
    curvature: curvatureOf(control, matrix),
    subsolver: subsolverOf(control, matrix),
    control: fittedControl({
      sigma: control.initial_weight > 0 ? control.initial_weight : "inverse-gradient",
      minSigma: control.minimum_weight,
      maxSigma: Number.MAX_VALUE,
      accept: control.eta_successful,
      verySuccessful: control.eta_very_successful,
      tooSuccessful: control.eta_too_successful,
      shrink: control.weight_decrease,
      shrinkMost: control.weight_decrease_min,
      grow: control.weight_increase,
      growMost: control.weight_increase_max,
      penalized: !control.quadratic_ratio_test,
    }),
    gradientTolerance: 0,
    stop: anyOf(unbounded, small, parameterChangeBelow(control.stop_s)),
    maxIterations: control.maxit,
    timeLimit: Math.min(...[control.cpu_time_limit, control.clock_time_limit].filter((limit) => limit >= 0)),
    observers: control.print_level > 0 && control.out > 0 ? [watch, printer(control)] : [watch],
  };
}
