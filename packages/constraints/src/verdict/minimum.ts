// Keeps the promise of `converged` at a feasible site.
import { type Finding, maxNorm, norm, type StoppingRule, type Task, type Verdict } from "@arcopt/core";
import { type Course, FAR } from "../step/course.js";
import { LEEWAY } from "../step/linearization.js";
import type { Stepping } from "../step/stepping.js";
import { largestEntry } from "../subproblem/matrix.js";
import { excess, type Solution } from "../subproblem/program.js";
import { type Assessment, assess, fitMultipliers } from "./assess.js";
import { FaceCurvature } from "./face.js";
import { escapeRecord, probeObjective } from "./probe.js";
import type { ProgressWatch } from "./progress.js";
import { ARRIVED, ROUNDED, RUNAWAY, stuck } from "./verdicts.js";

export interface Criteria {
  /** The caller's rules. */
  readonly stop: StoppingRule;
  /** Whether convergence is judged by Newton's step, for want of a tolerance on the gradient. */
  readonly scaleFree: boolean;
}

/** The relative length of a Newton step that counts as zero: if it gains little, nothing, or nothing after a stall. */
const STEP = 1e-8;
const ROUNDED_STEP = 1e-7;
const STALLED_STEP = 1e-6;
/** Rounding can explain a step this long at a singular minimum, and after a stall one this long. */
const SINGULAR_STEP = 1e-4;
const NOISY_STEP = 1e-2;
/** A gain is little below these shares of `f` and of its change since the start. */
const LITTLE_OF_F = 1e-10;
const LITTLE_OF_CHANGE = 1e-16;
/** `f` counts as zero below this share of that change. */
const VANISHED = 1e-21;
/** A start on the wall of an exponential says nothing of the units of `f`, and beside it any value would pass for zero. */
const MOST_CHANGE = 1e12;
/** Huge multipliers make the merit noisy, but must not make more than this share of the gradient pass for noise. */
const MOST_NOISE = 1e-10;
/** The share of the gradient that the multipliers may leave, when the constraints supply most of the curvature. */
const LEFT_OVER = 1e-5;
/** One quantity dominates another that it exceeds by this factor. */
const DOMINANT = 100;
/** The Hessian is built again if the multipliers change by more than this share. */
const OUTDATED = 1e-6;
/** A run has gone astray if its curvature is this many times its gradient. */
const ASTRAY = 1e6;
/** A breach of this share of a row's value, or of 1, is one that the caller would notice. */
const PLAIN_BREACH = 1e-6;
/** Noise can offer lower points without end, so only so many are followed. */
const MOST_ESCAPES = 50;

export class MinimumTest {
  #escapes = 0;
  #startedOver = false;

  constructor(
    private readonly course: Course,
    private readonly stepping: Stepping,
    private readonly watch: ProgressWatch,
    private readonly criteria: Criteria,
  ) {}

  /** Ends the run, leaves the site for a lower one, or lets the run go on. It always does one of the first two if `stalled`. */
  *examine(stalled: boolean): Task<Finding | undefined> {
    const { course, stepping, watch } = this;
    const { run, model } = course;
    const leeway = stalled ? LEEWAY : 1;
    const fitted = fitMultipliers(course, leeway);
    if (!fitted) return stalled ? { verdict: stuck(stepping.blocked) } : undefined;
    const noise = Math.min((yield* stepping.propose()).merit.noise, run.noise + MOST_NOISE * norm(model.gradient));
    this.#adopt(fitted);
    let found = assess(course, yield* course.hessian(), fitted);
    let verdict = this.#verdictOn(found, noise, stalled);
    if (!verdict && !stalled) return;
    if (yield* course.measureCurvature(found.firm)) {
      // The true curvature gives the steps a new chance, so an earlier stall no longer counts.
      watch.reset();
      found = assess(course, yield* course.hessian(), fitted);
      verdict = this.#verdictOn(found, noise, false);
      if (!verdict) return;
    }
    const doubtful = verdict && !this.criteria.stop(run);
    if (doubtful && ((yield* this.#isRunningAway(found)) || (yield* this.#isSingular(fitted, noise))))
      verdict = undefined;
    if (!verdict && !stalled) return;
    if (verdict && found.bowl) return { verdict };
    const exit = yield* probeObjective(course, found.firm, leeway, verdict ? DOMINANT * found.gain : 0);
    if (!exit)
      return verdict
        ? { verdict }
        : ((yield* this.#startOver()) ?? { verdict: course.growth > FAR ? RUNAWAY : stuck(stepping.blocked) });
    watch.forgive();
    return ++this.#escapes > MOST_ESCAPES ? { verdict: stuck(false) } : { exit };
  }

  /**
   * A run can be drawn to a point where the constraints' gradients vanish or depend on each other, or far out. That is a
   * fault of its path, so it gets a second one: from the start, to feasibility first, and with less licence to leave it.
   */
  *#startOver(): Task<Finding | undefined> {
    const { course, stepping, watch } = this;
    const { model, site, start, run } = course;
    const singular = largestEntry(yield* course.hessian()) > ASTRAY * norm(model.gradient);
    if (
      this.#startedOver ||
      site === start ||
      !(singular || course.growth > FAR) ||
      !(yield* course.prepare(start, []))
    )
      return;
    this.#startedOver = true;
    run.count("restarts");
    stepping.penalty.raise();
    model.reweigh(start);
    watch.restore(true);
    return { exit: escapeRecord() };
  }

  #adopt({ held, multipliers }: Solution): void {
    const { course } = this;
    const before = course.weights.rows;
    course.adopt(held, multipliers);
    const changes = course.weights.rows.map((weight, row) => (weight - before[row]) * course.model.rowUnits[row]);
    if (maxNorm(changes) > OUTDATED * maxNorm(multipliers)) course.second.outdate();
  }

  #verdictOn({ distance, gain }: Assessment, noise: number, stalled: boolean): Verdict | undefined {
    const { site, start, run } = this.course;
    const asked = this.criteria.stop(run);
    if (asked || !(this.criteria.scaleFree || stalled)) return asked;
    const size = Math.abs(site.f);
    const change = Math.min(Math.abs(start.f - site.f), MOST_CHANGE);
    if (distance <= STEP && gain <= Math.max(LITTLE_OF_F * size, LITTLE_OF_CHANGE * change, noise)) return ARRIVED;
    if (distance <= ROUNDED_STEP && gain <= noise) return ROUNDED;
    if (distance <= SINGULAR_STEP && Math.max(gain, size) <= VANISHED * change) return ROUNDED;
    if (stalled && (distance <= STALLED_STEP || (distance <= NOISY_STEP && gain <= DOMINANT * noise))) return ROUNDED;
  }

  /**
   * Far out every slope fades. That the run has not arrived shows in a next step that is still long, or in a flat
   * direction at a site where the constraints hold only because their rounding has grown so large.
   */
  *#isRunningAway({ firm }: Assessment): Task<boolean> {
    const { course, stepping } = this;
    const { growth, site, rows, model } = course;
    if (growth > FAR * FAR && maxNorm((yield* stepping.propose()).plan.step) > SINGULAR_STEP) return true;
    const broken = (value: number, row: number): boolean =>
      model.rowUnits[row] > FAR * model.firstRowUnits[row] &&
      Math.abs(excess(value, rows.lower[row], rows.upper[row])) > PLAIN_BREACH * Math.max(1, Math.abs(value));
    return (
      site.values.some(broken) && !new FaceCurvature(course, yield* course.hessian(), firm, norm(model.gradient)).isBowl
    );
  }

  /** Near a point where the constraints' gradients vanish, their curvature makes Newton's step short whatever the slope. */
  *#isSingular({ step }: Solution, noise: number): Task<boolean> {
    const { course } = this;
    const { model, site, start, rows, second } = course;
    const left = norm(step);
    if (left <= LEFT_OVER * norm(model.gradient) + DOMINANT * noise) return false;
    // Noise in a difference does the same, and shows as a slope beyond all that the run has seen.
    const seen = norm(start.gradient.map((slope, j) => slope * model.units[j])) + Math.abs(start.f) + Math.abs(site.f);
    if (left > seen) return true;
    const weights = { objective: 1, rows: new Float64Array(rows.count) } as const;
    const own = largestEntry(yield* second.curvature.at(site, weights, model.units));
    return left > LEFT_OVER * own && largestEntry(yield* course.hessian()) > DOMINANT * own;
  }
}
