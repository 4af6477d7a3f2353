import { type ConvergenceState, type Finding, type IterationRecord, maxNorm, type Task } from "@arcopt/core";
import type { Course } from "../step/course.js";
import { LEEWAY } from "../step/linearization.js";
import type { Stepping } from "../step/stepping.js";
import { InfeasibilityTest } from "./infeasibility.js";
import { type Criteria, MinimumTest } from "./minimum.js";
import { ProgressWatch } from "./progress.js";
import { UNBOUNDED } from "./verdicts.js";

/** A site is examined once the next step is very near, or only near if `f` is about zero or the site infeasible. */
const VERY_NEAR = 1e-7;
const NEAR = 1e-4;
/** Forward differences cannot steer a step this short. */
const TOO_FINE = 1e-5;
/** The breach is at a standstill if a step that the radius does not hold back takes less than this share of it away. */
const STANDSTILL = 1e-10;
/** A search for a way out of a dead end need not find the next one so exactly. */
const ROUGH_STANDSTILL = 1e-4;
/** A run diverges once `x` or `f` has grown by these factors, while the constraints hold to this share of their terms. */
const FAR_X = 1e20;
const FAR_F = 1e60;
const ROUGHLY_FEASIBLE = 1e-6;

/** The convergence test of a constrained run. It tells when to examine a site, as a minimum of `f` or of the breach. */
export class ConstrainedTest implements ConvergenceState {
  readonly #watch: ProgressWatch;
  readonly #minimum: MinimumTest;
  readonly #infeasibility: InfeasibilityTest;

  constructor(
    private readonly course: Course,
    private readonly stepping: Stepping,
    private readonly criteria: Criteria,
  ) {
    this.#watch = new ProgressWatch(course, stepping);
    this.#minimum = new MinimumTest(course, stepping, this.#watch, criteria);
    this.#infeasibility = new InfeasibilityTest(course, stepping, this.#watch);
  }

  *review(record: IterationRecord): Task<Finding | undefined> {
    const { course, stepping } = this;
    const { model, site, run } = course;
    const watch = this.#watch;
    const asked = this.criteria.stop(run);
    if (asked && asked.status !== "converged") return { verdict: asked };
    if (this.#infeasibility.final) return { verdict: this.#infeasibility.final };
    if (this.#diverges()) return { verdict: UNBOUNDED };
    const { plan, merit } = yield* watch.note(record);
    const length = maxNorm(plan.step);
    const { stalled } = watch;
    if ((stalled || asked || length < TOO_FINE) && (yield* watch.refineDifferences()))
      return yield* this.review(record);
    const breach = model.breach(site.values);
    if (course.restoring) {
      const share = this.#infeasibility.retrying ? ROUGH_STANDSTILL : STANDSTILL;
      const still = merit.predicted <= share * breach ** 2 && length < stepping.control.radius / 2;
      return still || stalled ? yield* this.#infeasibility.examine(stalled) : undefined;
    }
    if (model.isFeasible(site.values, stalled ? LEEWAY : 1)) {
      const vanishing = Math.abs(site.f) < Number.EPSILON * Math.abs(course.start.f);
      const near = asked || stalled || length < (vanishing ? NEAR : VERY_NEAR) || merit.predicted <= merit.noise;
      return near ? yield* this.#minimum.examine(stalled) : undefined;
    }
    const stuck = plan.eased && length < NEAR && breach - plan.breach <= STANDSTILL * breach;
    if (!(stalled || stuck || watch.slow)) return;
    watch.restore(true);
    return yield* this.review(record);
  }

  #diverges(): boolean {
    const { model, site, start, growth } = this.course;
    const far = growth > FAR_X || site.f < -FAR_F * Math.max(1, Math.abs(start.f));
    return far && model.breach(site.values) < ROUGHLY_FEASIBLE;
  }
}
