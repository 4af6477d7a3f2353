// Keeps the promise of `infeasible`, at a site where the breach no longer falls.
import { type Finding, maxNorm, norm, type Task, type Verdict } from "@arcopt/core";
import type { Course } from "../step/course.js";
import type { Site } from "../step/site.js";
import type { Stepping } from "../step/stepping.js";
import { breachModel } from "../subproblem/least-breach.js";
import { type Held, isEquality, LOWER, targetOf, UPPER } from "../subproblem/program.js";
import { escapeRecord, probeBreach } from "./probe.js";
import type { ProgressWatch } from "./progress.js";
import { infeasible, stuck, stuckOutside } from "./verdicts.js";

/** A row or a bound is named in the conflict if it bears this share of the breach. */
const INVOLVED = 1e-4;
/** The site is no minimum of the breach if that could fall by this share over a step of relative length 1. */
const SLOPING = 1e-3;
/** How often a run that has strayed goes back to a feasible site. */
const MOST_RETREATS = 2;
/** How often the worst row is stressed, by what factor, and what share of the breach must then be left for success. */
const MOST_STRESSES = 2;
const STRESS = 30;
const ESCAPED = 1e-3;
/** A later dead end replaces an earlier one if it has less than this share of its breach. */
const BETTER = 0.9;

/** A local minimum of the breach. */
interface DeadEnd {
  readonly site: Site;
  /** The units of the rows in which it was found. */
  readonly rowUnits: Float64Array;
  readonly verdict: Verdict;
}

/**
 * A local minimum of the breach may be an accident of how the rows are weighed, or of the path that led there. So the
 * run tries other weights and another path before it gives up, and then returns to the best dead end that it found.
 */
export class InfeasibilityTest {
  /** Set once the run is on its way back to the dead end at which it is to stop. */
  final?: Verdict;
  #deadEnd?: DeadEnd;
  #tries = 0;
  #retreats = 0;

  constructor(
    private readonly course: Course,
    private readonly stepping: Stepping,
    private readonly watch: ProgressWatch,
  ) {}

  get retrying(): boolean {
    return this.#deadEnd !== undefined;
  }

  *examine(stalled: boolean): Task<Finding | undefined> {
    const { course, watch } = this;
    const { model, site, run } = course;
    const slopes = breachModel(model, new Float64Array(run.n)).gradient;
    const pressing = INVOLVED * model.breach(site.values);
    const held = Array.from(slopes, (slope, index): Held => ({ index, side: slope > 0 ? LOWER : UPPER })).filter(
      (limit) =>
        isEquality(model, limit.index) || (targetOf(model, limit) === 0 && Math.abs(slopes[limit.index]) > pressing),
    );
    // Only the first dead end is likely to be reported, so the later ones are not worth a close look.
    if (!this.#deadEnd) {
      if (yield* course.measureCurvature(held)) return void watch.reset();
      const exit = yield* probeBreach(course, held);
      watch.forgive();
      if (exit) return { exit };
    }
    if (course.best?.violation === 0) return yield* this.#retreat(course.best.site);
    this.#deadEnd ??= { site, rowUnits: model.rowUnits.slice(), verdict: this.#verdictOn(slopes, held, stalled) };
    return yield* this.#tryAgain(this.#deadEnd);
  }

  #verdictOn(slopes: Float64Array, held: readonly Held[], stalled: boolean): Verdict {
    const { model, site, rows } = this.course;
    const excesses = model.excesses(site.values);
    const breach = norm(excesses);
    const broken = [...excesses.keys()].filter((row) => Math.abs(excesses[row]) > INVOLVED * breach);
    // A message lists only a few, so of many the worst come first.
    if (broken.length > 2) broken.sort((a, b) => Math.abs(excesses[b]) - Math.abs(excesses[a]));
    const names = broken.map((row) => rows.nameOf(row));
    const bounds = held
      .filter(({ index }) => slopes[index] !== 0)
      .map(({ index, side }) => `the ${side === LOWER ? "lower" : "upper"} bound of x[${index}]`);
    const free = slopes.filter((_, j) => !held.some(({ index }) => index === j));
    return stalled && norm(free) > SLOPING * breach
      ? stuckOutside(names, this.stepping.blocked)
      : infeasible([...names, ...bounds]);
  }

  *#tryAgain(deadEnd: DeadEnd): Task<Finding | undefined> {
    const { course, watch } = this;
    const { model, site, start } = course;
    model.rowUnits.set(deadEnd.rowUnits);
    const excesses = model.excesses(site.values);
    const tries = this.#tries++;
    if (norm(excesses) < BETTER * model.breach(deadEnd.site.values)) this.#deadEnd = undefined;
    else if (tries < MOST_STRESSES) {
      const worst = maxNorm(excesses);
      model.rowUnits[excesses.findIndex((over) => Math.abs(over) === worst)] /= STRESS;
    } else if (tries > MOST_STRESSES) this.final = deadEnd.verdict;
    watch.restore(true, ESCAPED);
    if (!this.#deadEnd || tries < MOST_STRESSES) return;
    const next = this.final ? deadEnd.site : start;
    if (next === site) return;
    return (yield* course.prepare(next, [])) ? { exit: escapeRecord() } : { verdict: deadEnd.verdict };
  }

  /** The run has been feasible, and a fall of `f` lured it away. It goes back, and pays more for a breach from now on. */
  *#retreat(feasible: Site): Task<Finding> {
    const { course, stepping, watch } = this;
    watch.restore(false);
    if (++this.#retreats > MOST_RETREATS || !(yield* course.prepare(feasible, []))) return { verdict: stuck(false) };
    stepping.penalty.raise();
    return { exit: escapeRecord() };
  }
}
