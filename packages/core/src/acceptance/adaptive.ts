import { checkOptions, is } from "../input/validate.js";
import type { Model } from "../model/model.js";
import type { Control, Homes, Scaling } from "../run/parts.js";
import { firstRadius } from "../run/sizes.js";
import { cubic, quadratic, type Regularizer } from "../step/regularizers.js";
import { adaptiveScaling } from "../step/scaling.js";
import type { Step } from "../step/seam.js";
import { reductionRatio } from "./ratio.js";
import type { CompleteControl, Judgement, Trial } from "./seam.js";

export interface AdaptiveControlOptions {
  /** The longest first step, in units of `scale`. By default it is Newton's, or else follows the size of `x0`. */
  firstStep?: number;
  /** Whether to try a longer step when `f` falls by more than predicted. Default `true`. */
  stretch?: boolean;
  /**
   * Whether to choose the variables' units from a dense Hessian, when no `scale` is given. Default `true`, which
   * stands for `adaptiveScaling()`. Any other `Scaling` may take its place.
   */
  rescale?: boolean | Scaling;
}

/** The constants of the method. None has the units of `f` or of a variable. */
const METHOD = {
  /** The least ratio of a first step. Its length is a guess, and a poor ratio often means a jump onto a plateau. */
  acceptFirst: 0.25,
  /** The least ratio of any later step. */
  accept: 0.01,
  /** σ is this factor times the model's error over `‖s‖³`. An exact fit has 3, but one step's error overstates the next's. */
  errorFactor: 0.9,
  /** The next radius is the length at which the ratio is expected to miss 1 by this much. */
  allowedMiss: 0.45,
  /** A ratio above 1 does little harm, so its miss counts only by this share. */
  surplusShare: 0.2,
  /** The error on one step says little about a step more than this many times as long. */
  mostGrowth: 10,
  /** After a rejection, the next step is between these fractions of the last, as in a backtracking line search. */
  leastCut: 0.1,
  mostCut: 0.5,
  /** Above this ratio `f` curves less than the model, as near a singular minimum, and a longer step is tried. */
  stretchFrom: 1.15,
  /** The factors of those longer steps. The first lands near the minimum of a quartic, and both near a higher power's. */
  stretches: [2.5, 1.6],
  /** A ratio this near 1 shows a model that is all but exact. */
  exact: 1e-3,
  /** A ratio is trusted only if the predicted reduction is this many times the noise in `f`. */
  aboveNoise: 100,
  /** These keep `σ‖s‖³` within the range of a double. */
  largestSigma: 1e300,
  leastRadius: 1e-150,
} as const;

/**
 * The default control. It fits σ to the error that the quadratic model made on the last step, and bounds the next
 * step's length by interpolation.
 */
export function adaptiveControl(options: AdaptiveControlOptions = {}): Control {
  checkOptions("adaptiveControl", options, {
    firstStep: is.positive,
    stretch: is.boolean,
    rescale: typeof options?.rescale === "object" ? is.part() : is.boolean,
  });
  const { firstStep, rescale = true } = options;
  const scaling = rescale === true ? !firstStep && adaptiveScaling() : rescale;
  return {
    name: "cubic",
    start: (run) => new AdaptiveState(run.homes, options, scaling && !run.scale ? run.use(scaling) : undefined),
  };
}

/** The fraction of a rejected step at which the quadratic model plus a cubic term for its `error` is least. */
function cutOf({ reduction, slope }: Step, error: number): number {
  const bend = -2 * (reduction + slope);
  const fraction = (-bend + Math.sqrt(bend * bend - 12 * error * slope)) / (6 * error);
  return fraction > METHOD.leastCut ? Math.min(fraction, METHOD.mostCut) : METHOD.leastCut;
}

class AdaptiveState implements CompleteControl {
  weight = 0;
  #radius?: number;
  #dense = false;
  #newton = false;
  #moved = false;
  /** The factors still to try on the accepted step. */
  #stretches: number[] = [];
  /** Each stretch that fails doubles the number of chances that are let pass. */
  #pause = 0;
  #passed = 0;

  constructor(
    private readonly homes: Omit<Homes, "budget">,
    private readonly options: AdaptiveControlOptions,
    private readonly unitsOf?: (model: Model) => Float64Array | undefined,
  ) {}

  inspect(model: Model): Float64Array | undefined {
    this.#dense = model.dense !== undefined;
    this.#newton = this.#dense && this.homes.iterate.iteration === 0 && !this.options.firstStep;
    return this.unitsOf?.(model);
  }

  propose(): Regularizer {
    const { iterate, sizes } = this.homes;
    this.#radius ??= this.options.firstStep ?? firstRadius(iterate.point.x, sizes.scale);
    return this.#newton ? quadratic(0) : cubic(this.weight, this.#radius);
  }

  indefinite(): void {
    this.#newton = false;
  }

  judge(trial: Trial): Judgement {
    const { f, reduction, norm: length } = trial;
    const before = this.homes.iterate.point.f;
    const noise = this.homes.noise.level;
    const rho = reductionRatio(before, f, reduction, noise);
    const error = f - before + reduction;
    const radius = this.#radius ?? length;
    const accepted = rho >= (this.#moved ? METHOD.accept : METHOD.acceptFirst);
    this.#moved ||= accepted;
    if (accepted) {
      const fitted = (METHOD.errorFactor * error) / length / length / length;
      this.weight = error > noise && length > 0 ? Math.min(fitted, METHOD.largestSigma) : 0;
      const miss = rho > 1 ? METHOD.surplusShare * (rho - 1) : 1 - rho;
      this.#radius = Math.min(Math.cbrt(METHOD.allowedMiss / miss), METHOD.mostGrowth) * length || radius;
    } else {
      // Newton's step was not held to the radius, so its failure says nothing against that.
      const shorter = Math.min(cutOf(trial, error) * length, this.#newton ? radius : METHOD.mostCut * radius);
      this.#radius = Math.max(shorter || METHOD.leastCut * radius, METHOD.leastRadius);
    }
    this.#newton = false;
    const promising = this.options.stretch !== false && rho > METHOD.stretchFrom && this.#isClear(reduction);
    this.#stretches = promising && this.#passed++ >= this.#pause ? [...METHOD.stretches] : [];
    return { rho, predictedReduction: reduction, decision: accepted ? "accept" : "reject" };
  }

  extend(trial: Trial, rho: number): number | "solve" | undefined {
    const factor = this.#stretches.shift();
    if (!factor) return this.#heldBack(trial, rho) ? "solve" : undefined;
    // A second call means that the first stretch lowered f.
    this.#pause = this.#stretches.length > 0 ? 2 * this.#pause + 1 : 0;
    this.#passed = 0;
    this.#radius = Math.max(this.#radius ?? 0, trial.norm);
    return factor;
  }

  #isClear(reduction: number): boolean {
    return reduction > METHOD.aboveNoise * this.homes.noise.level;
  }

  /** Dennis and Schnabel's internal doubling: a call of `f` saves a Hessian where only the radius held the step back. */
  #heldBack({ lambda, norm: length, reduction }: Step, rho: number): boolean {
    // A step that was cut because a callback was not finite must not grow back at once.
    if (this.homes.trials.trouble) return false;
    const heldBack = lambda * length * length > reduction / 2;
    return this.#dense && heldBack && Math.abs(rho - 1) < METHOD.exact && this.#isClear(reduction);
  }

  reset(): void {
    this.weight = 0;
    this.#radius = undefined;
  }
}
