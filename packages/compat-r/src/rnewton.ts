import {
  type Curvature,
  checkDenseSize,
  checkOptions,
  type Detector,
  dot,
  drive,
  exactHessian,
  is,
  logger,
  type MatrixLike,
  matrixOf,
  type Objective,
  type Observer,
  type Result,
  type Run,
  regularized,
  type Verdict,
} from "@arcopt/core";
import { lbfgs, lineSearch, lpsb, lsr1, moreThuente, psb, quasiNewton, sr1 } from "@arcopt/qn";
import { minimize } from "arcopt";
import { cautiousBfgs } from "./cautious-bfgs.js";
import { type RnewtonControl, readRnewtonControl } from "./rnewton-control.js";
import { rnewtonRule } from "./rnewton-rule.js";
import { infoOf, rnewtonTests } from "./rnewton-stop.js";
import { bind, type Callback, type CommonOptions, commonRules, toRows } from "./values.js";

const METHODS = ["LBFGS", "LSR1", "LPSB", "BFGS", "SR1", "PSB"] as const;

export interface RnewtonOptions<Args extends unknown[] = []> extends CommonOptions<Args> {
  /** The Hessian, which is used only with `quasi: false`. */
  he?: Callback<MatrixLike, Args> | null;
  /** Default `true`. */
  quasi?: boolean;
  /** Default `"LBFGS"`. */
  method?: (typeof METHODS)[number];
  /** Whether to print the progress. Default `false`. */
  verbose?: boolean;
  /** Whether the result holds `hess`. Default `false`. */
  "return.hess"?: boolean;
  control?: RnewtonControl;
}

export interface RnewtonResult {
  par: number[];
  objective: number;
  /** Without the opening line search. */
  iterations: number;
  /** The calls of `gr`. */
  evalg: number;
  /** 1 gradient, 2 too many rejections, 3 objective, 4 μ reached `tol.mu2`, 5 `maxit`, 6 step. */
  info: number;
  /** The largest absolute component of the gradient. */
  maxgr: number;
  /** Whether `info` is 1, 3 or 6. */
  convergence: boolean;
  /** With `return.hess`: the Hessian or its approximation at `par`. */
  hess?: number[][];
  /** The same matrix as `hess`, under the name that the other functions use. */
  hessian?: number[][];
}

type Controls = Required<RnewtonControl>;

function curvatureOf(method: (typeof METHODS)[number], c: Controls): Curvature {
  const learnFromRejected = c["grad.reject"];
  if (method === "BFGS") {
    return quasiNewton({ learnFromRejected, update: cautiousBfgs(({ s }) => c["tol.c"] * dot(s, s)) });
  }
  if (method === "SR1") return sr1({ learnFromRejected, skipTolerance: c["tol.c"] });
  if (method === "PSB") return psb({ learnFromRejected });
  const limited = { LBFGS: lbfgs, LSR1: lsr1, LPSB: lpsb }[method];
  return limited({ learnFromRejected, memory: c.m, skipTolerance: c["tol.c"], maxGamma: 1 / c["tol.gamma"] });
}

/** The rows of the model's matrix at the run's point. */
function rowsOf(objective: Objective, run: Run, curvature: Curvature): number[][] {
  const model = drive(objective, run.use(curvature).model(run.point));
  return toRows(drive(objective, matrixOf(model)));
}

/** R has no code for a callback that is not finite at an accepted point, nor for a function without a minimum. */
function refuseTrouble({ status, reason, message, iterations }: Result): void {
  if (status === "unbounded" || (status === "non-finite" && (iterations === 0 || reason === "hessian"))) {
    throw new RangeError(`rnewton: ${message}`);
  }
}

/** `rnewton` of R's package minic: Newton's or a quasi-Newton method, with quadratic regularization. */
export function rnewton<Args extends unknown[] = []>(
  x0: ArrayLike<number>,
  fn: Callback<number, Args>,
  gr: Callback<ArrayLike<number>, Args>,
  options: RnewtonOptions<Args> = {},
): RnewtonResult {
  checkOptions("rnewton", options, {
    ...commonRules,
    he: null,
    quasi: is.boolean,
    method: is.oneOf(...METHODS),
    verbose: is.boolean,
    "return.hess": is.boolean,
    control: null,
  });
  const { he, quasi = true, method = "LBFGS", args, linalg } = options;
  const c = readRnewtonControl(options.control);
  const objective: Objective = { f: bind("fn", fn, args), gradient: bind("gr", gr, args) };
  if (!quasi) objective.hessian = bind("With quasi: false, he", he as Callback<MatrixLike, Args>, args);
  if (options["return.hess"]) checkDenseSize(x0?.length ?? 0);

  const curvature = quasi ? curvatureOf(method, c) : exactHessian();
  const strategy = regularized({ curvature, control: rnewtonRule(c) });
  const handOver: Detector = {
    name: "opening",
    start: () => ({
      observe: ({ iteration }) => (iteration === 1 ? { reason: "opening search done", strategy } : undefined),
    }),
  };

  const test = rnewtonTests(objective, c);
  let verdict: Verdict | undefined;
  let seen: Run | undefined;
  const observers: Observer[] = [(record, run) => ([verdict, seen] = [test(record, run), run])];
  if (options.verbose) {
    const log = logger({ every: c["report.iter"] });
    observers.push(
      (record, run) =>
        record.iteration > 0 && log({ ...record, iteration: record.iteration - 1, switched: undefined }, run),
    );
  }
  const result = minimize(objective, x0, {
    linalg,
    // A model that has learnt nothing yet points down the gradient, and a quasi-Newton one learns from the search.
    strategy: lineSearch({ curvature: quasi ? curvature : lbfgs(), search: moreThuente(), firstStep: 1 }),
    detectors: [handOver],
    observers,
    stop: () => verdict,
    gradientTolerance: 0,
    maxIterations: c.maxit + 1,
  });
  refuseTrouble(result);
  const hess = options["return.hess"] && seen ? rowsOf(objective, seen, curvature) : undefined;
  return {
    par: Array.from(result.x),
    objective: result.f,
    iterations: Math.max(0, result.iterations - 1),
    evalg: result.evaluations.gradient,
    info: infoOf(result),
    maxgr: result.gradientNorm,
    convergence: result.converged,
    ...(hess && { hess, hessian: hess }),
  };
}
