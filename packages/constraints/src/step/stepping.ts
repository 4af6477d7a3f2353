// One iteration: plan a step, correct it for the curvature of the constraints, judge it, and adapt the regularization.
import { norm, type StepRecord, type Task } from "@arcopt/core";
import { StepControl } from "./control.js";
import { land } from "./correction.js";
import type { Course } from "./course.js";
import { breachMerit, type Merit, Penalty } from "./merit.js";
import { type Plan, planRestoration, planStep } from "./plan.js";
import type { Sample } from "./site.js";

/** A step is accepted if it gains this share of what the model predicted. */
const ACCEPT = 0.01;
/** A step is corrected until its distance from the constraints costs less than this share of the predicted gain. */
const CORRECTED = 0.01;
const MOST_CORRECTIONS = 4;
/** A long run may be cut short, so now and then a step is corrected in full, to leave a recent point that is feasible. */
const LONG_RUN = 50;
const THOROUGH_EVERY = 5;
const THOROUGH_CORRECTIONS = 20;
/** A longer step is tried before new derivatives if the last filled this share of the radius, and `rho` was this near 1. */
const FILLED = 0.7;
const FAITHFUL = 0.1;
/** The longer step must promise this many times the gain, and then deliver this share of its promise. */
const WORTH_WIDENING = 1.2;
const ACCEPT_WIDER = 0.25;
const MOST_WIDENINGS = 3;
/** A point is far from feasible if its breach is this large, in units in which each row is of size 1. */
const REMOTE = 0.3;
/** A gain is told from noise once it is this many times as large. */
const CLEAR = 100;

export interface Proposal {
  readonly plan: Plan;
  readonly merit: Merit;
}

interface Attempt extends Proposal {
  readonly sample: Sample;
  readonly fall: number;
  readonly rho: number;
}

export class Stepping {
  control = new StepControl();
  readonly penalty = new Penalty();
  /** Whether the last rejected step ended where a function or a derivative is not finite. */
  blocked = false;
  #proposal?: Proposal;

  constructor(private readonly course: Course) {}

  /** The next step, which the convergence test looks at first. */
  *propose(): Task<Proposal> {
    this.#proposal ??= yield* this.#proposalUnder(this.control);
    return this.#proposal;
  }

  /** Drops the next step, after the model has changed. */
  reconsider(): void {
    this.#proposal = undefined;
  }

  /** Forgets the regularization too, after the point or the aim has changed by other means. */
  refresh(): void {
    this.course.arrive();
    this.control = new StepControl();
    this.reconsider();
  }

  *iterate(): Task<StepRecord> {
    const { course } = this;
    const { run, model, site, restoring } = course;
    const attempt = yield* this.#widen(yield* this.#attempt(yield* this.propose()));
    const { plan, merit, sample, rho } = attempt;
    this.reconsider();
    const good = rho >= ACCEPT && sample.x.some((value, j) => value !== site.x[j]);
    const accepted = good && (yield* course.prepare(sample, plan.held, plan.breach > REMOTE));
    const stepNorm = norm(plan.step);
    if (accepted) {
      const error = merit.predicted - attempt.fall;
      const cubicError = error > merit.noise && !plan.eased ? error : 0;
      this.control = this.control.afterAcceptance(stepNorm, merit.predicted > merit.noise ? rho : 1, cubicError);
      if (!restoring) this.penalty.accepted(merit);
      run.accept();
      course.arrive();
    } else {
      this.blocked = good || !Number.isFinite(sample.f);
      // If a bound is to blame, it is enough to stay off it, and the other variables keep their long steps.
      const explained = this.blocked && model.avoidBoundsOf(sample.x);
      if (!explained) this.control = this.control.afterRejection(stepNorm, good ? Number.NaN : rho);
    }
    const kind = restoring ? "restoration" : plan.eased ? "composite" : "cubic";
    const [predictedReduction, weight] = [merit.predicted, this.control.sigma];
    return { kind, accepted, rho, predictedReduction, stepNorm, lambda: plan.lambda, weight };
  }

  *#proposalUnder({ regularizer, radius }: StepControl): Task<Proposal> {
    const { course } = this;
    const plan = yield* (course.restoring ? planRestoration : planStep)(course, regularizer, radius);
    return { plan, merit: course.restoring ? breachMerit(course, -plan.value) : this.penalty.meritOf(course, plan) };
  }

  *#attempt({ plan, merit }: Proposal): Task<Attempt> {
    const { course } = this;
    const { iteration } = course.run;
    const thorough = iteration >= LONG_RUN && iteration % THOROUGH_EVERY === 0;
    const allowed = thorough ? 0 : (CORRECTED * merit.predicted) / merit.price;
    const most = thorough ? THOROUGH_CORRECTIONS : MOST_CORRECTIONS;
    const { x, values } = yield* land(course, plan, allowed, course.restoring ? 0 : most);
    const sample = yield* course.sample(x, values);
    const fall = merit.fall(sample);
    return { plan, merit, sample, fall, rho: (fall + merit.noise) / (Math.max(merit.predicted, 0) + merit.noise) };
  }

  /** Dennis and Schnabel's internal doubling: values save derivatives where only the radius held a good step back. */
  *#widen(first: Attempt): Task<Attempt> {
    let best = first;
    for (let round = 0; round < MOST_WIDENINGS && !this.control.wary; round++) {
      const { plan, merit, rho } = best;
      const heldBack = Math.abs(rho - 1) < FAITHFUL && norm(plan.step) > FILLED * this.control.radius;
      if (!heldBack || merit.predicted <= CLEAR * merit.noise) break;
      const control = this.control.widened();
      const proposal = yield* this.#proposalUnder(control);
      if (!(proposal.merit.predicted > WORTH_WIDENING * merit.predicted)) break;
      const wider = yield* this.#attempt(proposal);
      if (!(wider.rho > ACCEPT_WIDER && wider.fall > wider.merit.fall(best.sample))) break;
      [best, this.control] = [wider, control];
    }
    return best;
  }
}
