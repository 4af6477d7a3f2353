// The strategy that searches along the model's Newton direction.
import {
  automaticSubsolver,
  CachedModel,
  type Curvature,
  checkOptions,
  dot,
  exactHessian,
  is,
  quadratic,
  type Run,
  reductionRatio,
  type Step,
  type StepRecord,
  type Strategy,
  type StrategyState,
  type Subsolver,
  type Task,
  trustRegion,
} from "@arcopt/core";
import type { QuasiNewton, Seed } from "./dense.js";
import { bfgs } from "./methods.js";
import type { Line, LineSearch, Sample } from "./searches/line.js";
import { moreThuente } from "./searches/more-thuente.js";
import { strongWolfe } from "./searches/strong-wolfe.js";

export interface LineSearchOptions {
  /** Default `bfgs()`. */
  curvature?: Curvature;
  /** Default: the curvature's own, or else `automaticSubsolver()`. */
  subsolver?: Subsolver;
  /** Default `moreThuente()`. */
  search?: LineSearch;
  /** The length of the run's first trial, in units of `scale`. By default it is the whole Newton step. */
  firstStep?: number;
}

/**
 * A line search along the model's Newton direction. Where the model is not positive definite, the direction is its
 * minimizer within the last step's length. A search that fails is an iteration that is not accepted.
 */
export function lineSearch(options: LineSearchOptions = {}): Strategy {
  checkOptions("lineSearch", options, {
    curvature: is.part(),
    subsolver: is.part(),
    search: is.part("search"),
    firstStep: is.positive,
  });
  const curvature: Curvature = options.curvature ?? bfgs();
  const { search = moreThuente(), firstStep } = options;
  const subsolver = options.subsolver ?? curvature.subsolver ?? automaticSubsolver();
  return {
    name: "line-search",
    start: (run) => new SearchState(run, new CachedModel(run, curvature, subsolver), search, firstStep),
  };
}

export interface PolishOptions {
  /** Default `exactHessian()`. */
  seed?: Seed;
  /** Default `strongWolfe({ maxLength: 1 })`. */
  search?: LineSearch;
  /** Of the BFGS update. */
  curvatureTolerance?: number;
}

/**
 * BFGS with a line search, from the Hessian at the point where it takes over or is refreshed: near a minimum it saves
 * every further Hessian.
 */
export function polish(options: PolishOptions = {}): Strategy & { readonly curvature: QuasiNewton } {
  checkOptions("polish", options, { seed: null, search: is.part("search"), curvatureTolerance: is.nonNegative });
  const { seed = exactHessian(), search = strongWolfe({ maxLength: 1 }), curvatureTolerance } = options;
  const curvature = bfgs({ seed, curvatureTolerance });
  return { ...lineSearch({ curvature, search }), name: "polish", curvature };
}

/** The objective along a step, on the path that the domain makes of it. Each sample is left in `run.trial`. */
function lineAlong(run: Run, { step, slope }: Step): Line & { last?: Sample } {
  const { point, trial, domain } = run;
  return {
    origin: { length: 0, f: point.f, slope },
    noise: run.noise,
    *sample(length) {
      const { x, gradient } = trial;
      domain.move(point.x, step, length, x);
      const f = yield* run.evaluateTrial();
      this.last = { length, f: Infinity, slope: Number.NaN };
      if (!(f < Infinity && (yield* run.differentiateTrial()))) return this.last;
      let slope = dot(gradient, step);
      // A variable that has reached its bound moves no further.
      for (let i = 0; domain.box && i < x.length; i++) {
        if (x[i] === (step[i] > 0 ? domain.box.upper[i] : domain.box.lower[i])) slope -= gradient[i] * step[i];
      }
      this.last = { length, f, slope };
      return this.last;
    },
  };
}

class SearchState implements StrategyState {
  #radius = 1;

  constructor(
    private readonly run: Run,
    readonly local: CachedModel,
    private readonly search: LineSearch,
    private firstStep?: number,
  ) {}

  *iterate(): Task<StepRecord> {
    const { run, local } = this;
    const stepper = yield* local.stepper();
    let step = yield* stepper(quadratic(0), run.trial.x);
    if (!(step && step.slope < 0 && step.norm < Infinity))
      step = yield* stepper(trustRegion(this.#radius), run.trial.x);
    const record = { kind: "line-search", accepted: false, rho: Number.NaN, predictedReduction: Number.NaN };
    const failure = { ...record, stepNorm: 0, lambda: 0, weight: Number.NaN };
    if (!(step && step.slope < 0)) return failure;

    const line = lineAlong(run, step);
    let found = yield* this.search.search(line, this.firstStep ? this.firstStep / step.norm : 1);
    this.firstStep = undefined;
    if (found && found !== line.last) found = yield* line.sample(found.length);
    if (!(found && found.f < Infinity)) return failure;

    const { length, f } = found;
    const predictedReduction = length * (length * (step.reduction + step.slope) - step.slope);
    const rho = reductionRatio(run.point.f, f, predictedReduction, run.noise);
    if (local.curvature.learn) yield* local.curvature.learn(run.point, run.trial, { accepted: true, rho });
    run.accept();
    this.#radius = length * step.norm;
    return { ...failure, accepted: true, rho, predictedReduction, stepNorm: this.#radius, lambda: step.lambda };
  }

  refresh(): void {
    this.local.curvature.refresh?.();
    this.local.forget();
  }
}
