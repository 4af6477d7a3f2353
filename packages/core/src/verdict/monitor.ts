// Decides when a point deserves a closer look, and passes what that finds to the verdict.

import { maxNorm, norm } from "../algebra/vector.js";
import type { Task } from "../evaluation/task.js";
import { CachedModel } from "../model/cached.js";
import type { IterationRecord } from "../result/result.js";
import type { Curvature, Run, Subsolver } from "../run/parts.js";
import type { LocalModel } from "../step/strategy.js";
import { decide, hasVanished, isNoisy, toleranceOf } from "./decide.js";
import { Gatherer } from "./gather.js";
import { cauchyLength } from "./newton.js";
import { PATIENCE, ProgressWatch } from "./progress.js";
import type { ConvergenceState, Finding } from "./seam.js";
import type { StoppingRule, Verdict } from "./stopping.js";
import { unbounded } from "./verdicts.js";

export interface Criteria {
  readonly stop?: StoppingRule;
  /** Whether convergence is judged by Newton's step, for want of a tolerance on the gradient. */
  readonly scaleFree: boolean;
  readonly gradientTolerance?: number;
  readonly verifier: { curvature: Curvature; subsolver: Subsolver };
}

/** Forward differences cannot steer within this relative distance of a minimum. */
const FORWARD_LIMIT = 1e-5;
/** Once differences promise less than this share of the noise, further steps are not worth their cost. */
const SPENT = 0.1;
/** The guess of the distance left tends to be short, and with a gradient more digits cost less than a test that fails. */
const CAUTION = 10;
/** After a look that came too early, the next waits until the gradient has fallen by this factor. From values alone, each look costs a whole Hessian. */
const WAIT = { usual: 4, values: 100 } as const;
/**
 * `f` is taken to be unbounded once it or `x` has grown by the vast factor, or `x` by the large one with `f` well below
 * zero. A valley can lead far out with `f` bounded, so distance alone counts only when it is vast.
 */
const GROWTH = { vast: 1e60, large: 1e20 } as const;
/** A variable is named as running away if it is within this factor of the largest. */
const NAMED = 1e6;

/** Keeps the promise of `converged`: every claim passes through here. */
export class Monitor implements ConvergenceState {
  readonly #watch: ProgressWatch;
  readonly #gatherer: Gatherer;
  readonly #extent: number;
  /** The norm of `x` after the last long step. */
  #distance = 0;
  #verifier?: LocalModel;
  /** The point is looked at again only once the gradient is below this. */
  #gate = Infinity;
  #left = false;
  /** `f` where its noise was last measured. */
  #measuredAt = Number.NaN;

  constructor(
    private readonly run: Run,
    private readonly criteria: Criteria,
  ) {
    this.#watch = new ProgressWatch(
      run.homes,
      run.evaluator.differences?.fall === undefined ? PATIENCE.usual : PATIENCE.values,
    );
    this.#gatherer = new Gatherer(run, this.#watch);
    this.#extent = Math.max(1, maxNorm(run.point.x), maxNorm(run.scale ?? run.point.x));
    // A verifier that refuses the problem must do so before the run, not at its end.
    this.#truth();
  }

  /** The strategy's own model if it can vouch for the curvature. */
  #own(): LocalModel | undefined {
    const { local } = this.run.use(this.run.strategy);
    return local?.accuracy === undefined ? undefined : local;
  }

  #truth(): LocalModel {
    const { curvature, subsolver } = this.criteria.verifier;
    const own = this.#own();
    if (own) return own;
    this.#verifier ??= new CachedModel(this.run, curvature, subsolver);
    return this.#verifier;
  }

  *review(record: IterationRecord): Task<Finding | undefined> {
    const { run } = this;
    const watch = this.#watch;
    if (this.#left) {
      watch.reset();
      this.#gate = Infinity;
      this.#left = false;
    }
    watch.note(record, this.#own() !== undefined);
    for (;;) {
      const claim = this.criteria.stop?.(run);
      const verdict = claim && claim.status !== "converged" ? claim : this.#divergence();
      if (verdict) return { verdict };
      const { differences } = run.evaluator;
      // Differences that a curvature guides turn central by themselves, and know how far `f` can still fall.
      const guided = differences?.fall !== undefined;
      const forward = differences?.order === 1 && !guided;
      const spent = guided && !((differences.fall as number) > SPENT * run.noise);
      const near = !claim && this.criteria.scaleFree && (yield* this.#seemsNear(forward));
      const due = claim !== undefined || near || spent || watch.stalled;
      const better =
        ((due || (forward && watch.remaining < FORWARD_LIMIT)) && run.evaluator.refineGradient()) ||
        (((watch.stalled && !spent) || (spent && isNoisy(watch.levels))) && (yield* this.#findsNoise()));
      if (!better) {
        const finding = due ? yield* this.#look(claim, spent || watch.stalled) : undefined;
        if (!(finding?.verdict && finding.verdict.status !== "converged" && (yield* this.#findsNoise())))
          return finding;
      }
      yield* run.homes.trials.updateGradient();
      watch.reset();
    }
  }

  /** Measures the noise in a function without a gradient, once for each point, and says whether it was underrated. */
  *#findsNoise(): Task<boolean> {
    const { run } = this;
    const { x, f } = run.point;
    if (!run.evaluator.differences || f === this.#measuredAt) return false;
    this.#measuredAt = f;
    if (!(yield* run.evaluator.differences.measureNoise(x, f))) return false;
    run.use(run.strategy).refresh?.();
    this.#gate = Infinity;
    return true;
  }

  *#look(claim: Verdict | undefined, stalled: boolean): Task<Finding | undefined> {
    const { run } = this;
    const occasion = { claim, stalled, short: !claim && !this.criteria.scaleFree };
    const gathered = yield* this.#gatherer.gather(this.#truth(), occasion);
    this.#gate = run.gradientNorm / (run.evaluator.differences?.fall === undefined ? WAIT.usual : WAIT.values);
    if (!gathered) return;
    this.#left = "exit" in gathered;
    if ("exit" in gathered) return gathered;
    const limit = this.criteria.gradientTolerance;
    const tolerance = limit === undefined ? undefined : { limit, gradientNorm: run.gradientNorm };
    return { verdict: decide({ ...gathered.evidence, tolerance }) };
  }

  #divergence(): Verdict | undefined {
    const { x, f } = this.run.point;
    const size = Math.abs(this.#watch.startF);
    // Shorter steps cannot add up to such growth.
    if (!(this.run.parameterChange < this.#extent)) this.#distance = norm(x);
    const far = this.#distance > this.#extent * (f < -size ? GROWTH.large : GROWTH.vast);
    if (!(far || f < -GROWTH.vast * Math.max(1, size))) return;
    const largest = maxNorm(x);
    return unbounded([...x.keys()].filter((i) => NAMED * Math.abs(x[i]) >= largest));
  }

  *#seemsNear(forward: boolean): Task<boolean> {
    const { run } = this;
    const exactGradient = run.evaluator.offers.gradient === true;
    const tolerance = forward ? FORWARD_LIMIT : toleranceOf(exactGradient);
    if (run.gradientNorm === 0) return true;
    if (!(run.gradientNorm < this.#gate)) return false;
    if (hasVanished(this.#watch.levels)) return true;
    // From values alone, a Hessian costs too much to be made on the chance that the start is a minimum.
    if (run.iteration === 0)
      return (exactGradient || this.#own() !== undefined) && (yield* cauchyLength(run, this.#truth())) <= tolerance;
    return this.#watch.remaining <= (exactGradient ? tolerance / CAUTION : tolerance);
  }
}
