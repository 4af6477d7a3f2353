// Turns GALAHAD's controls into the solver's parts.
import {
  anyOf,
  type Callback,
  type Curvature,
  exactProducts,
  logger,
  norm,
  type Observer,
  type Options,
  type Run,
  type StoppingRule,
} from "@arcopt/core";
import { lbfgs, lsr1 } from "@arcopt/qn";
import { exactSparseHessian, linearModel, scaledIdentity } from "@arcopt/sparse";
import type { OwnControls } from "./control.js";
import { metered, type Work } from "./meter.js";
import { methodOf, subsolverOf } from "./norms.js";
import { weightRule } from "./weight.js";

/** The evaluations beside `f` that the run will ask for. */
export function derivativesOf(control: OwnControls, matrix: boolean): Exclude<Callback, "f">[] {
  const needed: Exclude<Callback, "f">[] = ["gradient"];
  if (control.model === 2) needed.push(matrix ? "sparseHessian" : "hessianProduct");
  if (methodOf(control, matrix).norm === "user") needed.push("precondition");
  return needed;
}

function curvatureOf({ model, lbfgs_vectors }: OwnControls, matrix: boolean): Curvature {
  const memory = Math.max(1, lbfgs_vectors);
  if (model === 1) return linearModel();
  if (model === 2) return matrix ? exactSparseHessian() : exactProducts();
  // GALAHAD takes the identity for model 0 too.
  if (model <= 3) return scaledIdentity({ factor: 1 });
  return model === 4 ? lbfgs({ memory }) : lsr1({ memory });
}

function printer({ prefix, start_print, stop_print, print_gap }: OwnControls): Observer {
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
function gradientTest({ stop_g_absolute, stop_g_relative }: OwnControls): [Observer, StoppingRule] {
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
export function optionsOf(control: OwnControls, n: number, matrix: boolean, work: Work): Omit<Options, "linalg"> {
  const method = methodOf(control, matrix);
  const [watch, small] = gradientTest(control);
  const message = `f fell below obj_unbounded (${control.obj_unbounded}).`;
  const unbounded: StoppingRule = ({ f }) =>
    f < control.obj_unbounded ? { status: "unbounded", reason: "unbounded", message } : undefined;
  return {
    curvature: curvatureOf(control, matrix),
    subsolver: metered(subsolverOf(method, control, n), method.direct, control.stop_s, work),
    control: weightRule(control),
    gradientTolerance: 0,
    stop: anyOf(unbounded, small),
    maxIterations: Math.max(0, control.maxit),
    timeLimit: Math.min(...[control.cpu_time_limit, control.clock_time_limit].filter((limit) => limit >= 0)),
    observers: control.print_level > 0 && control.out > 0 ? [watch, printer(control)] : [watch],
  };
}
