import {
  type Control,
  checkOptions,
  checkValue,
  choleskySubsolver,
  denseModel,
  drive,
  exactHessian,
  is,
  type MatrixLike,
  type Objective,
  type Observer,
  regularized,
  selectSubproblem,
  type Trial,
  toVector,
  trustRegionControl,
  type Verdict,
} from "@arcopt/core";
import { maximize, minimize } from "arcopt";
import { type Blather, blatherer } from "./blather.js";
import { bind, type Callback, type CommonOptions, commonRules, limit, toRows } from "./values.js";

/** What `objfun` returns. Outside its domain, only a `value` of Infinity (−Infinity when maximizing). */
export interface TrustValue {
  value: number;
  gradient?: ArrayLike<number>;
  hessian?: MatrixLike;
}

export interface TrustOptions<Args extends unknown[] = []> extends CommonOptions<Args> {
  /** The region is `‖parscale · step‖ ≤ radius`. */
  parscale?: ArrayLike<number>;
  /** Default 100. */
  iterlim?: number;
  /** The run ends when a trial changes the value by less than this. Default √ε. */
  fterm?: number;
  /** The same for the predicted change. Default √ε. */
  mterm?: number;
  /** `false` maximizes. Default `true`. */
  minimize?: boolean;
  /** Whether the result holds the path. Default `false`. */
  blather?: boolean;
}

/** The members of `Blather` come with the option `blather`. */
export interface TrustResult extends Partial<Blather> {
  value: number;
  gradient: number[];
  hessian: number[][];
  argument: number[];
  converged: boolean;
  iterations: number;
}

/** The three callbacks of one `objfun`, which is called once per point. */
function split(objfun: (x: ArrayLike<number>) => TrustValue): Required<Pick<Objective, "f" | "gradient" | "hessian">> {
  let last: { x: Float64Array; answer: TrustValue } | undefined;
  function member<Name extends keyof TrustValue>(name: Name, x: Float64Array): NonNullable<TrustValue[Name]> {
    if (!last?.x.every((value, i) => value === x[i])) last = { x: x.slice(), answer: objfun(x) };
    const found = last?.answer?.[name];
    if (found === undefined || found === null) throw new TypeError(`objfun must return an object with ${name}.`);
    return found;
  }
  return { f: (x) => member("value", x), gradient: (x) => member("gradient", x), hessian: (x) => member("hessian", x) };
}

/** R's ending: a trial that changes too little is the last, and is kept if it is better. */
function ending(inner: Control, fterm: number, mterm: number, report: (verdict?: Verdict) => void): Control {
  const tolerance = Math.max(fterm, mterm);
  return {
    name: inner.name,
    start(run) {
      const state = run.use(inner);
      // A tiny radius makes any change small. `λ‖s‖` is the gradient that the model keeps at the trial.
      const settled = ({ lambda, norm, reduction }: Trial): boolean =>
        lambda * norm <= Math.sqrt(tolerance) && reduction <= 100 * Math.max(tolerance, run.noise);
      return {
        get weight() {
          return state.weight;
        },
        propose: () => state.propose(),
        judge(trial) {
          const judgement = state.judge(trial);
          const gain = run.point.f - trial.f;
          const last = Number.isFinite(gain) && (Math.abs(gain) < fterm || Math.abs(trial.reduction) < mterm);
          const status = settled(trial) ? "converged" : "stalled";
          report(last ? { status, reason: "change", message: "The value no longer changes." } : undefined);
          return last ? { ...judgement, decision: gain > 0 ? "accept" : "reject" } : judgement;
        },
      };
    },
  };
}

/** R's `trust`: a trust-region method from `parinit`, with the radius `rinit` at first and `rmax` at most. */
export function trust<Args extends unknown[] = []>(
  objfun: Callback<TrustValue, Args>,
  parinit: ArrayLike<number>,
  rinit: number,
  rmax: number,
  options: TrustOptions<Args> = {},
): TrustResult {
  checkOptions("trust", options, {
    ...commonRules,
    parscale: null,
    iterlim: is.positiveCount,
    fterm: is.nonNegative,
    mterm: is.nonNegative,
    minimize: is.boolean,
    blather: is.boolean,
  });
  const root = Math.sqrt(Number.EPSILON);
  const { parscale, iterlim = 100, fterm = root, mterm = root, args, linalg } = options;
  const objective = split(bind("objfun", objfun, args));
  const start = toVector("parinit", parinit);
  const scale =
    parscale === undefined
      ? undefined
      : toVector("parscale", parscale, start.length, is.positive).map((size) => 1 / size);
  checkValue("rinit", rinit, is.positive);
  checkValue("rmax", rmax, limit);

  let verdict: Verdict | undefined;
  let hessian: Float64Array = new Float64Array(0);
  const control = ending(
    trustRegionControl({ radius: rinit, maxRadius: rmax }),
    fterm,
    mterm,
    (found) => (verdict = found),
  );
  const keepHessian: Observer = (record, run) => {
    if (record.kind === "escape") verdict = undefined;
    hessian = drive(objective, run.evaluator.hessian());
  };
  const [blather, path] = blatherer((run) => ({
    radius: run.use(control).weight,
    subproblem: selectSubproblem(run.point.gradient, denseModel(hessian, run.n), { scale }),
  }));
  const sign = options.minimize === false ? -1 : 1;
  const result = (sign > 0 ? minimize : maximize)(objective, start, {
    linalg,
    scale,
    strategy: regularized({ curvature: exactHessian(), subsolver: choleskySubsolver(), control }),
    detectors: [],
    observers: options.blather ? [keepHessian, blather] : [keepHessian],
    stop: () => verdict,
    gradientTolerance: 0,
    maxIterations: iterlim,
  });
  if (!Number.isFinite(result.f))
    throw new RangeError(`parinit is not feasible: objfun gives the value ${result.f} there.`);
  if (result.status === "non-finite" && result.reason !== "f") {
    throw new RangeError(`objfun must give a finite ${result.reason} wherever its value is finite.`);
  }
  return {
    value: result.f,
    gradient: Array.from(result.gradient),
    hessian: toRows(hessian.map((entry) => sign * entry)),
    argument: Array.from(result.x),
    converged: result.converged,
    iterations: result.iterations,
    ...(options.blather && path),
  };
}
