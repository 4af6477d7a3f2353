// Watches a run's progress, and changes what it aims at or how it is modelled when that is too slow.
import { type IterationRecord, maxNorm, notFinite, type Task } from "@arcopt/core";
import { type Course, FAR } from "../step/course.js";
import type { Proposal, Stepping } from "../step/stepping.js";
import { CycleWatch } from "./cycles.js";

/** A run has stalled after so many iterations in a row that promise nothing, or once its steps are this short. */
const PATIENCE = 8;
const SHORTEST = 1e-13;
/** Far from the start, `f` has levelled off once a step promises less than this share of its change so far. */
const LEVEL = 1e-12;
/** Restoration creeps if the model is not this faithful, and promises less than this share of the squared breach. */
const FAITHFUL = 0.9;
const CREEP = 1e-6;
/** A step is slow if it cannot remove this share of the breach. So many in a row lead to restoration. */
const SLOW = 0.1;
const MOST_SLOW = 5;
/** Restoration ends once this share of the breach is left, or after so many iterations. */
const RESTORED = 0.1;
const MOST_RESTORING = 15;
/** Secant updates serve most runs within so many steps, and so many more for each variable. */
const LONG_RUN = 20;
const LONG_RUN_PER_VARIABLE = 2;

export class ProgressWatch {
  #cycles = new CycleWatch();
  #idle = 0;
  #slow = 0;
  #restoring = { goal: 0, iterations: 0 };
  /** Doubles each time that restoration is given up, so that one of the two aims is pursued to its end at last. */
  #persistence = 1;
  #steps = 0;
  #unmeasured = 0;
  #refined = false;

  constructor(
    private readonly course: Course,
    private readonly stepping: Stepping,
  ) {}

  get stalled(): boolean {
    return this.#idle > PATIENCE || this.#cycles.cycling || this.stepping.control.radius < SHORTEST;
  }

  /** Whether the steps that also mind the objective come too slowly towards feasibility. */
  get slow(): boolean {
    return this.#slow > MOST_SLOW * this.#persistence;
  }

  /** Starts the counts afresh. */
  forgive(): void {
    this.#idle = this.#slow = 0;
    if (this.#cycles.cycling) this.#cycles = new CycleWatch();
  }

  /** Starts the counts and the regularization afresh. */
  reset(): void {
    this.forgive();
    this.stepping.refresh();
  }

  /** Takes note of an iteration, and returns the step that is to follow. */
  *note({ accepted, rho }: IterationRecord): Task<Proposal> {
    const { course, stepping } = this;
    const { model, site } = course;
    const breach = model.breach(site.values);
    if (course.restoring) {
      const weary = ++this.#restoring.iterations > MOST_RESTORING * this.#persistence;
      if (weary) this.#persistence *= 2;
      if (weary || breach < this.#restoring.goal || model.isFeasible(site.values)) this.restore(false);
    } else if (accepted) {
      this.#cycles.note(site.f, course.run.point.violation ?? 0, course.run.noise);
      yield* this.#measureIfLong();
    }
    const { plan, merit } = yield* stepping.propose();
    const level = course.growth > FAR && merit.predicted <= LEVEL * Math.abs(course.start.f - site.f);
    const creeping = course.restoring && !(rho > FAITHFUL) && merit.predicted <= CREEP * breach ** 2;
    this.#idle =
      level || creeping || merit.predicted <= merit.noise || maxNorm(plan.step) < SHORTEST ? this.#idle + 1 : 0;
    if (accepted) this.#slow = plan.eased && plan.breach > (1 - SLOW) * breach ? this.#slow + 1 : 0;
    return { plan, merit };
  }

  /** Starts or stops seeking only feasibility, which it does until this share of the breach is left. */
  restore(restoring: boolean, share = RESTORED): void {
    const { course } = this;
    course.restore(restoring);
    if (restoring) course.run.count("restorations");
    this.#restoring = { goal: share * course.model.breach(course.site.values), iterations: 0 };
    this.reset();
  }

  /** In a long run the learnt curvature is likely to blame. Half of the gradients then go to measuring it. */
  *#measureIfLong(): Task<void> {
    const { course } = this;
    const { n } = course.run;
    if (++this.#steps <= LONG_RUN + LONG_RUN_PER_VARIABLE * n) return;
    if (++this.#unmeasured <= Math.max(2, n - course.held.length)) return;
    if (!(yield* course.measureCurvature(course.held))) return;
    this.#unmeasured = 0;
    this.stepping.reconsider();
  }

  /** Goes over from forward differences to more accurate ones, and says whether there were any to replace. */
  *refineDifferences(): Task<boolean> {
    const { course } = this;
    const { run, rows, site } = course;
    if (this.#refined) return false;
    this.#refined = true;
    const [ofObjective, ofRows] = [rows.objective.refine(), rows.refine()];
    if (!ofObjective && !ofRows) return false;
    const gradient = site.gradient.slice();
    if (ofObjective && !(yield* rows.objective.at(site.x, site.f, gradient))) throw notFinite("gradient");
    const jacobian = ofRows ? yield* rows.jacobian(site.x, site.values) : site.jacobian;
    rows.checkFinite(jacobian, "at the current point");
    run.point.gradient.set(gradient);
    course.second.forget();
    course.settle({ ...site, gradient, jacobian });
    this.reset();
    return true;
  }
}
