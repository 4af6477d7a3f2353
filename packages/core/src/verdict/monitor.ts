// Decides when a point deserves a closer look, and passes what that finds to the verdict.

import { maxNorm, norm } from "../algebra/vector.js";
import type { Task } from "../evaluation/task.js";
import { CachedModel } from "../model/cached.js";
import type { IterationRecord } from "../result/result.js";
import type { Curvature, Run, Subsolver } from "../run/parts.js";
import type { LocalModel } from "../step/strategy.js";
import { decide, hasVanished, toleranceOf } from "./decide.js";
import { Gatherer } from "./gather.js";
import { cauchyLength } from "./newton.js";
import { ProgressWatch } from "./progress.js";
import type { ConvergenceState, Finding } from "./seam.js";
import type { StoppingRule, Verdict } from "./stopping.js";
import { unbounded } from "./verdicts.js";

export interface Criteria {
  readonly stop?: StoppingRule;
  /** Whether convergence is judged by Newton's step, for want of a tolerance on the gradient. */
  readonly scaleFree: boolean;
  readonly verifier: { curvature: Curvature; subsolver: Subsolver };
}

/** Forward differences cannot steer within this relative distance of a minimum. */
const FORWARD_LIMIT = 1e-5;
/** The guess of the distance left tends to be short, and with a gradient more digits cost less than a test that fails. */
const CAUTION = 10;
/** After a look that came too early, the next waits until the gradient has fallen by this factor. */
const WAIT = 4;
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
  #verifier?: LocalModel;
  /** The point is looked at again only once the gradient is below this. */
  #gate = Infinity;
  #left = false;

  constructor(
    private readonly run: Run,
    private readonly criteria: Criteria,
  ) {
    this.#watch = new ProgressWatch(run.homes);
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
      const forward = run.evaluator.differences?.order === 1;
      const near = !claim && this.criteria.scaleFree && (yield* this.#seemsNear(forward));
      const due = claim !== undefined || near || watch.stalled;
      // In a narrow valley even central differences misplace the minimum, so the verdict waits for the best.
      if (!((due || (forward && watch.remaining < FORWARD_LIMIT)) && run.evaluator.refineGradient()))
        return due ? yield* this.#look(claim) : undefined;
      yield* run.homes.trials.updateGradient();
      watch.reset();
    }
  }

  *#look(claim?: Verdict): Task<Finding | undefined> {
    const { run } = this;
    const occasion = { claim, stalled: this.#watch.stalled, short: !claim && !this.criteria.scaleFree };
    const gathered = yield* this.#gatherer.gather(this.#truth(), occasion);
    this.#gate = run.gradientNorm / WAIT;
    if (!gathered) return;
    this.#left = "exit" in gathered;
    return "exit" in gathered ? gathered : { verdict: decide(gathered.evidence) };
  }

  #divergence(): Verdict | undefined {
    const { x, f } = this.run.point;
    const size = Math.abs(this.#watch.startF);
    if (!(f < -GROWTH.vast * Math.max(1, size) || norm(x) > this.#extent * (f < -size ? GROWTH.large : GROWTH.vast)))
      return;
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
    if (run.iteration === 0) return (yield* cauchyLength(run, this.#truth())) <= tolerance;
    return this.#watch.remaining <= (exactGradient ? tolerance / CAUTION : tolerance);
  }
}
