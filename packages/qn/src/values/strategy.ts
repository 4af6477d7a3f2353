import {
  automaticSubsolver,
  CachedModel,
  quadratic,
  type Run,
  reductionRatio,
  type Step,
  type StepRecord,
  type Strategy,
  type StrategyState,
  type Task,
  trustRegion,
} from "@arcopt/core";
import { valueSecant } from "./curvature.js";
import { backtrack, improve, type Path } from "./search.js";

/**
 * The method for a function without a gradient: a quasi-Newton model, differences along its conjugate directions, and a
 * line search by values. It does not depend on the units of the variables.
 */
export function valueSearch(): Strategy {
  const [curvature, subsolver] = [valueSecant(), automaticSubsolver()];
  return {
    name: "value-search",
    start: (run) => new ValueSearchState(run, new CachedModel(run, curvature, subsolver)),
  };
}

/** The share of the slope's promise that a step must keep. A poor first step is often a jump onto a plateau. */
const ENOUGH = { first: 0.05, later: 1e-4 } as const;
/** One more value is tried if it promises this share of what a value earns on average. */
const WORTH = 0.3;
/** A search begins at most this many times as far as the last one ended: after a cut, and otherwise. */
const GROWTH = { cut: 2, whole: 3 } as const;

class ValueSearchState implements StrategyState {
  /** The longest step that a search begins with. */
  #radius = Infinity;

  constructor(
    private readonly run: Run,
    readonly local: CachedModel,
  ) {}

  *iterate(): Task<StepRecord> {
    const { run, local } = this;
    const { point, trial } = run;
    // The differences may have changed the matrix since the last step.
    local.forget();
    const stepper = yield* local.stepper();
    const step =
      (yield* stepper(quadratic(0), trial.x)) ?? (yield* stepper(trustRegion(Math.min(this.#radius, 1)), trial.x));
    if (!(step && step.slope < 0)) return this.#fail();

    const values = new Map<number, number>();
    const path = this.#along(step, values);
    const enough = run.iteration === 1 ? ENOUGH.first : ENOUGH.later;
    const tried = yield* backtrack(path, Math.min(1, this.#radius / step.norm), enough);
    if (!tried) return this.#fail();
    const { t } = yield* improve(path, tried, WORTH / (run.n + 1));
    run.domain.move(point.x, step.step, t, trial.x);
    trial.f = values.get(t) as number;
    const stepNorm = t * step.norm;
    // Beyond its own minimum the model promises no more.
    const share = Math.min(t, 1);
    const predictedReduction = share * (share * (step.reduction + step.slope) - step.slope);
    const rho = reductionRatio(point.f, trial.f, predictedReduction, run.noise);
    const accepted = yield* run.differentiateTrial();
    if (!accepted) this.#radius = stepNorm / GROWTH.whole;
    else if (tried.length > 1) this.#radius = GROWTH.cut * stepNorm;
    else this.#radius = Math.max(GROWTH.whole * stepNorm, this.#radius < Infinity ? this.#radius : 0);
    yield* local.learn(point, trial, { accepted, rho });
    if (accepted) run.accept();
    return {
      kind: "line-search",
      accepted,
      rho,
      predictedReduction,
      stepNorm,
      lambda: step.lambda,
      weight: this.#radius,
    };
  }

  /** `f` along a step, on the path that the domain makes of it. The values themselves are kept in `values`. */
  #along({ step, slope }: Step, values: Map<number, number>): Path {
    const { run } = this;
    const { point, trial, noise } = run;
    function* at(t: number): Task<number> {
      run.domain.move(point.x, step, t, trial.x);
      values.set(t, yield* run.evaluateTrial());
      return trial.f < Infinity ? trial.f - point.f : Infinity;
    }
    return { slope, noise, at };
  }

  /** A step of no length, which tells the convergence test that this gradient leads nowhere. */
  #fail(): StepRecord {
    const { point, trial } = this.run;
    trial.x.set(point.x);
    trial.f = point.f;
    this.refresh();
    const [rho, predictedReduction] = [Number.NaN, Number.NaN];
    return { kind: "line-search", accepted: false, rho, predictedReduction, stepNorm: 0, lambda: 0, weight: Infinity };
  }

  refresh(): void {
    this.#radius = Infinity;
  }
}
