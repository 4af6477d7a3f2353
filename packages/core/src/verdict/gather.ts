// Gathers the evidence on a point that may end the run. Whenever it comes upon a lower point, it offers that instead.

import { maxNorm, norm } from "../algebra/vector.js";
import type { Task } from "../evaluation/task.js";
import type { StepRecord } from "../result/result.js";
import type { Run } from "../run/parts.js";
import { trustRegion } from "../step/regularizers.js";
import type { LocalModel } from "../step/strategy.js";
import { EXACT, type Examination, examine } from "./curvature.js";
import { hasArrived, hasVanished, isNoisy, samenessOf, stationary } from "./decide.js";
import { type Doubt, Doubter, NO_DOUBTS } from "./doubts.js";
import { escapeRecord, searchAlong } from "./escape.js";
import type { Evidence, Levels } from "./evidence.js";
import { type NewtonStep, newtonStep } from "./newton.js";
import { probeAll } from "./probes.js";
import type { ProgressWatch } from "./progress.js";
import { hasKink } from "./smoothness.js";
import type { Verdict } from "./stopping.js";

/** Beside a curved valley of minima, the Hessian is indefinite by about the gradient over the valley's radius. */
const VALLEY_SLACK = 10;
/** A step that is short beside `x` is still taken if it promises more than one of these shares of `f` and of the gain. */
const WORTH_TAKING = { f: 1e-6, gain: 1e-12, leastGain: 1e-20 } as const;
/** A shorter relative step than this is lost in the rounding of `x`. */
const LEAST_STEP = 2 * Number.EPSILON;
/** A fall of `f` below both of these shares may be rounding, which can offer such gains without end. */
const PETTY = { f: 1e-3, gain: 1e-18, most: 5 } as const;
/** However small a gain is, it is not rounding if its ratio to the model's forecast is this near 1. */
const FORETOLD = 0.5;
/** Where `f` is too large to show a gain, Newton's step is taken if it cuts the gradient to this share. */
const FLATTER = 0.5;

/**
 * Near an ordinary minimum Newton's step is short beside `x`, and far shorter than the step before it. Towards an
 * inflection or infinity, each is at least half of the last.
 */
const REACH = { most: 1e-4, ofLastStep: 0.1 } as const;
/** Newton's step on a fading exponential is longer than this, relative to `x`, until the exponential underflows. */
const FADING_STEP = 1e-3;
/** Probes may free a run that is stuck on a slope. They do so only this often, or they would mask a wrong gradient. */
const MOST_RESCUES = 10;

/** A scaled Hessian shifted by this many times its error gives a step that its errors do not decide. */
const RIDGE_SHIFT = 10;

/** Why the point is looked at. */
export interface Occasion {
  /** The verdict of the caller's rule. */
  readonly claim?: Verdict;
  readonly stalled: boolean;
  /** Whether the caller set a tolerance, which the gradient has not met. */
  readonly short: boolean;
}

export type Gathered = { exit: StepRecord } | { evidence: Evidence };

/**
 * The axes along which the slope leads away from a bound. It may be infinite there, as that of `x log x` is, and then
 * differences show a curvature so large that Newton's step seems short.
 */
function waysInward({ point: { x, gradient }, domain: { box } }: Run): Doubt[] {
  const leaving = [...x.keys()].filter(
    (i) => gradient[i] !== 0 && x[i] === (gradient[i] < 0 ? box?.lower : box?.upper)?.[i],
  );
  return leaving.map((i) => ({ direction: new Float64Array(x.length).fill(1, i, i + 1), curvature: 0, flat: true }));
}

export class Gatherer {
  #pettyGains = 0;
  #rescues = 0;
  #askedIfFaded = false;

  constructor(
    private readonly run: Run,
    private readonly watch: ProgressWatch,
  ) {}

  /** Gives nothing if the run is still on its way. `local` is a model that vouches for the curvature. */
  *gather(local: LocalModel, occasion: Occasion): Task<Gathered | undefined> {
    const { run, watch } = this;
    const { claim, stalled } = occasion;
    const { levels } = watch;
    const exactGradient = run.evaluator.offers.gradient === true;
    const newton = claim ? undefined : yield* this.#newton(local, levels);
    const slopes = { claim, newton, levels, exactGradient };
    const arrived = claim !== undefined || hasArrived(slopes);
    if (!arrived && !stalled) return newton && (yield* this.#fadedOut(local, slopes));

    const rescue = stationary(slopes) === undefined;
    const doubter = new Doubter(run, local, watch, rescue || isNoisy(levels) ? Infinity : this.#reach(local));
    const ordinary = yield* doubter.isOrdinary();
    const slack = claim && !run.scale ? (VALLEY_SLACK * run.gradientNorm) / Math.max(1, maxNorm(run.point.x)) : 0;
    const { exit, saddle = false, weakest } = ordinary ? ({} as Examination) : yield* examine(run, local, slack);
    if (exit && (claim || this.#isWorthwhile(levels))) return { exit };
    const further = newton && (yield* this.#followNewton(newton, levels, arrived, occasion));
    if (further) return { exit: further };
    // Along a ridge of minima, Newton's step is one error of the differences over another, and `f` has just refuted it.
    if (rescue && newton && !exactGradient && !isNoisy(levels))
      slopes.newton = yield* newtonStep(run, local, RIDGE_SHIFT * (local.accuracy ?? 0));

    const found = ordinary ? NO_DOUBTS : yield* doubter.find(weakest);
    const doubts = exactGradient ? found : { ...found, directions: [...found.directions, ...waysInward(run)] };
    const probed = yield* probeAll(run, doubts, { levels, tolerated: claim !== undefined, drift: watch.drift });
    if (probed.exit && this.#isWorthwhile(levels) && !(rescue && this.#rescues++ >= MOST_RESCUES))
      return { exit: probed.exit };
    const hidden = yield* this.#escapeMetric();
    if (hidden) return { exit: hidden };

    // A gradient of the objective's own cannot be small at a kink, so there only a stall is suspect.
    const suspect = (local.accuracy ?? 1) >= EXACT && (!exactGradient || (stalled && !claim));
    const kink = suspect && stationary(slopes) !== undefined && (yield* hasKink(run, local, samenessOf(levels)));
    const { box } = run.domain;
    const bounded = box !== undefined && (box.lower.some(Number.isFinite) || box.upper.some(Number.isFinite));
    const { trouble } = run.homes.trials;
    return { evidence: { ...slopes, saddle: saddle && !exit, kink, flatness: probed.flatness, trouble, bounded } };
  }

  /**
   * On the way to infinity, `f` may fade to zero by a constant factor a step, and would do so until it underflows. Once
   * it has vanished while Newton's step is still long, the probes are asked a single time whether that is so.
   */
  *#fadedOut(
    local: LocalModel,
    slopes: Pick<Evidence, "newton" | "levels" | "exactGradient">,
  ): Task<Gathered | undefined> {
    const { run, watch } = this;
    const { newton, levels } = slopes;
    if (this.#askedIfFaded || !(newton && hasVanished(levels) && newton.length > FADING_STEP)) return;
    this.#askedIfFaded = true;
    const doubts = yield* new Doubter(run, local, watch, Infinity).find();
    const search = { levels, tolerated: false, drift: watch.drift };
    const { exit, flatness } = yield* probeAll(run, doubts, search);
    if (exit) return { exit };
    if (flatness.runaway.length > 0)
      return { evidence: { ...slopes, flatness, saddle: false, kink: false, bounded: false } };
  }

  /** Noise or rounding can give a slope the wrong sign, and so free a variable whose bound then blocks most of Newton's step. */
  *#newton(local: LocalModel, levels: Levels): Task<NewtonStep | undefined> {
    const { domain, point, trial } = this.run;
    const newton = yield* newtonStep(this.run, local);
    if (!(newton && newton.reduction > 0 && domain.box && (isNoisy(levels) || !this.run.evaluator.offers.gradient)))
      return newton;
    const step = newton.step.map((entry, i) => entry / (this.run.scale?.[i] ?? 1));
    const within = yield* domain.restrict(
      point,
      yield* local.model(),
      local,
      this.run.scale,
    )(trustRegion(norm(step)), trial.x);
    if (!(within && within.reduction < newton.reduction / 2)) return newton;
    const [length, looseLength] = [this.run.relativeLength(within.step), this.run.relativeLength(within.step, 1)];
    return { ...newton, step: within.step.slice(), reduction: within.reduction, length, looseLength };
  }

  /** The relative length beyond which Newton's step does not show a minimum nearby. */
  #reach(local: LocalModel): number {
    const { run } = this;
    const newtonsOwn = local === run.use(run.strategy).local && (local.accuracy ?? 1) < EXACT;
    return Math.min(REACH.most, (newtonsOwn && REACH.ofLastStep * this.watch.lastStep) || Infinity);
  }

  /** Takes Newton's step, where the strategy's own steps have not gained what it promises. */
  *#followNewton(
    newton: NewtonStep,
    levels: Levels,
    arrived: boolean,
    { short }: Occasion,
  ): Task<StepRecord | undefined> {
    const { step, length, reduction } = newton;
    const { f, gain } = levels;
    const least = Math.max(
      Math.min(WORTH_TAKING.f * Math.abs(f), WORTH_TAKING.gain * gain),
      WORTH_TAKING.leastGain * gain,
    );
    if (!arrived || (reduction > least && length > LEAST_STEP)) {
      const exit = yield* searchAlong(this.run, step, -2 * reduction, 2 * reduction, 1);
      if (exit && ((!arrived && Math.abs(exit.rho - 1) < FORETOLD) || this.#isWorthwhile(levels))) return exit;
    }
    if (short && length > LEAST_STEP) return yield* this.#flatten(newton, levels);
  }

  /** Takes Newton's step for the sake of the caller's tolerance, if it leaves `f` the same and lowers the gradient. */
  *#flatten({ step, reduction }: NewtonStep, levels: Levels): Task<StepRecord | undefined> {
    const { run } = this;
    const { point, trial, domain } = run;
    domain.move(point.x, step, 1, trial.x);
    const fall = point.f - (yield* run.evaluateTrial());
    // With many variables `f` is a long sum, and each of its terms may add a rounding.
    const sameness = Math.max(samenessOf(levels), run.n * Number.EPSILON * Math.abs(levels.f));
    if (!(fall >= -sameness && (yield* run.differentiateTrial()))) return;
    const flatter = domain.stationarity(trial) < FLATTER * run.gradientNorm;
    if (flatter && this.#pettyGains++ < PETTY.most) return escapeRecord(norm(step), fall, reduction);
  }

  *#escapeMetric(): Task<StepRecord | undefined> {
    const { run } = this;
    const { domain, point, trial } = run;
    if (!(domain.escape && (yield* domain.escape()) && (yield* run.differentiateTrial()))) return;
    return escapeRecord(norm(trial.x.map((value, i) => value - point.x[i])), point.f - trial.f);
  }

  /** Whether to move to the trial. Only a few petty gains are taken. */
  #isWorthwhile({ f, gain, noise }: Levels): boolean {
    const fall = f - this.run.trial.f;
    const petty = fall < Math.max(Math.min(PETTY.f * Math.abs(f), PETTY.gain * gain), noise);
    return !petty || this.#pettyGains++ < PETTY.most;
  }
}
