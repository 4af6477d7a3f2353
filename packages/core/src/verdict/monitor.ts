import { maxNorm, norm } from "../algebra/vector.js";
import type { Task } from "../evaluation/task.js";
import { CachedModel } from "../model/cached.js";
import type { IterationRecord } from "../result/result.js";
import type { Curvature, Run, Subsolver } from "../run/parts.js";
import type { LocalModel } from "../step/strategy.js";
import { searchAlong } from "./escape.js";
import { cauchyLength, examine, type NewtonStep, newtonStep } from "./examine.js";
import { ProgressWatch } from "./progress.js";
import type { ConvergenceState, Finding } from "./seam.js";
import type { StoppingRule, Verdict } from "./stopping.js";
import { ARRIVED, PLATEAU, ROUNDED, stuck, UNBOUNDED } from "./verdicts.js";

export interface Criteria {
  readonly stop?: StoppingRule;
  /** Whether convergence is judged by Newton's step, for want of a tolerance on the gradient. */
  readonly scaleFree: boolean;
  readonly verifier: { curvature: Curvature; subsolver: Subsolver };
}

/** The relative length of a Newton step that counts as zero: with a gradient, with differences, and after a stall. */
const STEP = 1e-9;
const DIFFERENCE_STEP = 1e-7;
const STALLED_STEP = 1e-6;
/** `f` counts as zero below this share of the run's gain. */
const VANISHED = 1e-23;
/** A start on the wall of an exponential says nothing of the units of `f`, and beside it any value would pass for zero. */
const MOST_GAIN = 1e12;

/** Keeps the promise of `converged`: every claim passes through here, and is checked against the true curvature. */
export class Monitor implements ConvergenceState {
  readonly #watch: ProgressWatch;
  readonly #step: number;
  #verifier?: LocalModel;
  #startF = Number.NaN;
  #extent = Infinity;
  /** The Newton step is looked at again only once the gradient is below this. */
  #gate = Infinity;
  #pettyGains = 0;
  #left = false;

  constructor(
    private readonly run: Run,
    private readonly settings: Criteria,
  ) {
    this.#watch = new ProgressWatch(run);
    this.#step = run.evaluator.offers.gradient ? STEP : DIFFERENCE_STEP;
    // A verifier that refuses the problem must do so before the run, not at its end.
    this.#truth();
  }

  *review(record: IterationRecord): Task<Finding | undefined> {
    if (this.#left) {
      this.#watch.reset();
      this.#gate = Infinity;
    }
    if (record.iteration === 0) {
      this.#startF = this.run.point.f;
      this.#extent = Math.max(1, maxNorm(this.run.point.x), maxNorm(this.run.scale ?? this.run.point.x));
    }
    this.#watch.note(record);
    const finding = yield* this.#review();
    this.#left = finding?.exit !== undefined;
    return finding;
  }

  /** How far `f` has fallen, as a measure of what is small in it. */
  get #gain(): number {
    return Math.min(this.#startF - this.run.point.f, MOST_GAIN);
  }

  /** The strategy's own model if it can vouch for the curvature. */
  #truth(): LocalModel {
    const { run, settings } = this;
    const { local } = run.use(run.strategy);
    if (local?.accuracy !== undefined) return local;
    const { curvature, subsolver } = settings.verifier;
    this.#verifier ??= new CachedModel(run, curvature, subsolver);
    return this.#verifier;
  }

  *#review(): Task<Finding | undefined> {
    const { run, settings } = this;
    const watch = this.#watch;
    const verdict = settings.stop?.(run);
    if (verdict && verdict.status !== "converged") return { verdict };
    if (this.#diverges()) return { verdict: UNBOUNDED };
    const { differences } = run.evaluator;
    const forward = differences?.order === 1;
    const near = !verdict && settings.scaleFree && (yield* this.#seemsNear(forward ? 1e-5 : this.#step));
    // Forward differences cannot steer near a minimum, and in a narrow valley even central ones misplace it.
    if ((verdict || near || watch.stalled || (forward && watch.remaining < 1e-5)) && differences?.refine()) {
      yield* run.homes.trials.updateGradient();
      watch.reset();
      return yield* this.#review();
    }
    if (verdict) return yield* this.#confirm(verdict);
    if (near || watch.stalled) return yield* this.#judgeByNewton(watch.stalled);
  }

  /** A valley can lead far out with `f` bounded, so distance alone counts only when it is vast. */
  #diverges(): boolean {
    const { x, f } = this.run.point;
    const size = Math.abs(this.#startF);
    return f < -1e60 * Math.max(1, size) || norm(x) > this.#extent * (f < -size ? 1e20 : 1e60);
  }

  *#seemsNear(tolerance: number): Task<boolean> {
    const { run } = this;
    if (run.gradientNorm === 0) return true;
    if (!(run.gradientNorm < this.#gate)) return false;
    if (this.#vanished()) return true;
    if (run.iteration === 0) return (yield* cauchyLength(run, this.#truth())) <= tolerance;
    // The guess tends to be short, and with a gradient the last digits come cheaper than a test that fails.
    return this.#watch.remaining <= (run.evaluator.offers.gradient ? tolerance / 10 : tolerance);
  }

  *#confirm(verdict: Verdict): Task<Finding> {
    const { run } = this;
    // Beside a curved valley of minima the Hessian is indefinite by about the gradient over the valley's radius.
    const slack = run.scale ? 0 : (10 * run.gradientNorm) / Math.max(1, maxNorm(run.point.x));
    const { exit, contradiction } = yield* examine(run, this.#truth(), slack);
    return exit ? { exit } : contradiction ? { verdict: stuck(run, true) } : { verdict };
  }

  *#judgeByNewton(stalled: boolean): Task<Finding | undefined> {
    const { run } = this;
    const newton = yield* newtonStep(run, this.#truth());
    const arrived = newton && !newton.truncated && (this.#negligible(newton, this.#step) || this.#exhausted(newton));
    this.#gate = run.gradientNorm / 4;
    if (!arrived && !stalled) return;
    const { exit, contradiction } = yield* examine(run, this.#truth(), 0);
    if (exit && this.#worthwhile()) return { exit };
    if (contradiction && !exit) return { verdict: stuck(run, true) };
    if (newton && (!arrived || this.#stillGains(newton))) {
      const further = yield* searchAlong(run, newton.step, -2 * newton.reduction, 2 * newton.reduction, 1);
      // However small a gain is, it is not rounding if the model foretold it.
      if (further && ((!arrived && Math.abs(further.rho - 1) < 0.5) || this.#worthwhile())) return { exit: further };
    }
    if (arrived) return { verdict: ARRIVED };
    if (newton && this.#negligible(newton, STALLED_STEP)) return { verdict: ROUNDED };
    if (!(newton && newton.reduction <= this.#rounding(newton))) return { verdict: stuck(run) };
    // Rounding explains a short way left to go. With a long one, x says little about the minimum.
    return { verdict: run.relativeLength(newton.step, 1) < 0.05 ? ROUNDED : PLATEAU };
  }

  /** Whether a short step is still expected to take a share of `f` away, as it is near a zero of a sum of squares. */
  #stillGains({ step, reduction }: NewtonStep): boolean {
    const { run } = this;
    const { f } = run.point;
    return reduction > Math.max(1e-6 * Math.abs(f), 1e-20 * this.#gain) && run.relativeLength(step) > 1e-14;
  }

  /** Whether to move to the trial. Rounding can offer petty gains without end, so only a few are taken. */
  #worthwhile(): boolean {
    const { point, trial } = this.run;
    const petty = point.f - trial.f < Math.min(1e-3 * Math.abs(point.f), 1e-18 * this.#gain);
    return !petty || this.#pettyGains++ < 5;
  }

  /** Whether the step is short in every variable, and gains nothing that would show `x` to be smaller still. */
  #negligible({ step, reduction, extent }: NewtonStep, tolerance: number): boolean {
    const { run } = this;
    const gained = this.#gain * (tolerance < STALLED_STEP ? 1e-30 : 1e-16);
    return (
      run.relativeLength(step) <= tolerance && reduction <= Math.max(run.noise, tolerance * tolerance * extent, gained)
    );
  }

  #vanished(): boolean {
    return Math.abs(this.run.point.f) < VANISHED * this.#gain;
  }

  /** At a singular minimum rounding in the Hessian limits `x` to about `ε^¼`, while `f` goes on creeping down. */
  #exhausted({ step, reduction, extent }: NewtonStep): boolean {
    return this.#vanished() && reduction <= STALLED_STEP ** 2 * extent && this.run.relativeLength(step) <= 1e-4;
  }

  /** The rounding in `f` as the last trials showed it, capped so that a jump in `f` cannot pass for rounding. */
  #rounding({ step }: NewtonStep): number {
    const { run } = this;
    const cancelled = run.relativeLength(step, 1) <= 1e-4 ? this.#gain : 0;
    // Differences lengthen their step until f changes by many roundings, and cannot resolve less.
    const resolution = (run.evaluator.offers.gradient ? 2 : 400) * run.noise;
    return Math.max(resolution, Math.min(4 * this.#watch.observedNoise, 1e-9 * (Math.abs(run.point.f) + cancelled)));
  }
}
