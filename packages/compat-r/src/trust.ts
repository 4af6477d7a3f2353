import {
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
  toVector,
  type Verdict,
} from "@arcopt/core";
import { maximize, minimize } from "arcopt";
import { type Blather, blatherer } from "./blather.js";
import { trustRule } from "./trust-rule.js";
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

/** The members of `Blather` come with the option `blather`. Further members of `objfun`'s last answer are kept too. */
export interface TrustResult extends Partial<Blather> {
  value: number;
  gradient: number[];
  hessian: number[][];
  argument: number[];
  converged: boolean;
  iterations: number;
}

/** Remembers the last answer of `objfun`, so that it is called once per point. */
function remembering<Value>(objfun: (x: ArrayLike<number>) => Value): (x: Float64Array) => Value {
  let last: { x: Float64Array; answer: Value } | undefined;
  return (x) => {
    if (!last?.x.every((value, i) => value === x[i])) last = { x: x.slice(), answer: objfun(x) };
    return last.answer;
  };
}

/** The three callbacks that one `objfun` stands for. */
function split(answerAt: (x: Float64Array) => TrustValue): Objective {
  function member<Name extends keyof TrustValue>(name: Name, x: Float64Array): NonNullable<TrustValue[Name]> {
    const found = answerAt(x)?.[name];
    if (found === undefined || found === null) throw new TypeError(`objfun must return an object with ${name}.`);
    return found;
  }
  return { f: (x) => member("value", x), gradient: (x) => member("gradient", x), hessian: (x) => member("hessian", x) };
}

/** R's `trust`: a trust-region method from `parinit`, with the radius `rinit` at first and `rmax` at most. */
export function trust<Args extends unknown[] = [], Value extends TrustValue = TrustValue>(
  objfun: Callback<Value, Args>,
  parinit: ArrayLike<number>,
  rinit: number,
  rmax: number,
  options: TrustOptions<Args> = {},
): TrustResult & Omit<Value, keyof TrustResult> {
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
  const answerAt = remembering(bind("objfun", objfun, args));
  const objective = split(answerAt);
  const start = toVector("parinit", parinit);
  const scale =
    parscale === undefined
      ? undefined
      : toVector("parscale", parscale, start.length, is.positive).map((size) => 1 / size);
  checkValue("rinit", rinit, is.positive);
  checkValue("rmax", rmax, limit);

  let verdict: Verdict | undefined;
  let hessian: Float64Array = new Float64Array(0);
  const control = trustRule({ rinit, rmax, fterm, mterm }, (found) => (verdict = found));
  const keepHessian: Observer = (record, run) => {
    // The convergence test has moved on from the point that was to be the last.
    if (record.kind !== "trust-region") verdict = undefined;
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
    // As in R, the last call of `objfun` is at the result.
    ...answerAt(result.x),
    value: result.f,
    gradient: Array.from(result.gradient),
    hessian: toRows(hessian.map((entry) => sign * entry)),
    argument: Array.from(result.x),
    converged: result.converged,
    iterations: result.iterations,
    ...(options.blather && path),
  };
}
