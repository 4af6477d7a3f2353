import type { Model } from "../model.js";
import { cubic, quadratic, type Regularizer } from "../regularizers.js";
import type { Run } from "../run.js";
import type { Control, ControlState, Judgement, Step, Trial } from "../seams.js";
import { checkOptions, is } from "../validate.js";
import { norm } from "../vector.js";
import { reductionRatio } from "./ratio.js";
import { Scaling } from "./scaling.js";

export interface AdaptiveControlOptions {
  /** The longest first step, in units of `scale`. By default it is Newton's, or else follows the size of `x0`. */
  firstStep?: number;
  /** Whether to try a longer step when `f` falls by more than predicted. Default `true`. */
  stretch?: boolean;
  /** Whether to choose the variables' units from a dense Hessian, when no `scale` is given. Default `true`. */
  rescale?: boolean;
}

/** A poor ratio on the first step, whose length is a guess, often means a jump onto a plateau. */
const ACCEPT_FIRST = 0.25;
const ACCEPT = 0.01;

/**
 * The default control. It fits σ to the error that the quadratic model made on the last step, and bounds the next
 * step's length by interpolation. No constant in it has the units of `f`.
 */
export function adaptiveControl(options: AdaptiveControlOptions = {}): Control {
  checkOptions("adaptiveControl", options, { firstStep: is.positive, stretch: is.boolean, rescale: is.boolean });
  return { name: "cubic", start: (run) => new AdaptiveState(run, options) };
}

class AdaptiveState implements ControlState {
  weight = 0;
  readonly #scaling?: Scaling;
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
    private readonly run: Run,
    private readonly options: AdaptiveControlOptions,
  ) {
    if (!run.scale && options.rescale !== false && !options.firstStep) this.#scaling = new Scaling(run);
  }

  inspect({ dense }: Model): Float64Array | undefined {
    this.#dense = dense !== undefined;
    this.#newton = dense !== undefined && this.run.iteration === 0 && !this.options.firstStep;
    return dense && this.#scaling?.of(dense);
  }

  propose(): Regularizer {
    const { point, scale } = this.run;
    this.#radius ??= this.options.firstStep ?? Math.max(1, norm(scale ? point.x.map((x, i) => x / scale[i]) : point.x));
    return this.#newton ? quadratic(0) : cubic(this.weight, this.#radius);
  }

  indefinite(): void {
    this.#newton = false;
  }

  judge({ f, reduction, slope, norm: length }: Trial): Judgement {
    const { point, noise } = this.run;
    const rho = reductionRatio(point.f, f, reduction, noise);
    const error = f - point.f + reduction;
    const radius = this.#radius ?? length;
    const accepted = rho >= (this.#moved ? ACCEPT : ACCEPT_FIRST);
    this.#moved ||= accepted;
    if (accepted) {
      // Less than the fitted σ: the error along the last step overstates that along the next.
      this.weight = error > noise && length > 0 ? Math.min((0.9 * error) / length / length / length, 1e300) : 0;
      const miss = rho > 1 ? 0.2 * (rho - 1) : 1 - rho;
      this.#radius = Math.min(Math.cbrt(0.45 / miss), 10) * length || radius;
    } else {
      // The minimum along the step of the quadratic model plus the fitted cubic term.
      const bend = -2 * (reduction + slope);
      const fraction = (-bend + Math.sqrt(bend * bend - 12 * error * slope)) / (6 * error);
      const shorter = length * (fraction > 0.1 ? Math.min(fraction, 0.5) : 0.1);
      this.#radius = Math.max(Math.min(shorter, this.#newton ? radius : radius / 2) || radius / 10, 1e-150);
    }
    this.#newton = false;
    const promising = this.options.stretch !== false && rho > 1.15 && reduction > 100 * noise;
    this.#stretches = promising && this.#passed++ >= this.#pause ? [2.5, 1.6] : [];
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

  /** Dennis and Schnabel's internal doubling: a call of `f` saves a Hessian where only the radius held the step back. */
  #heldBack({ lambda, norm: length, reduction }: Step, rho: number): boolean {
    // A step that was cut because a callback was not finite must not grow back at once.
    if (this.run.trouble) return false;
    const heldBack = lambda * length * length > reduction / 2;
    return this.#dense && heldBack && Math.abs(rho - 1) < 1e-3 && reduction > 100 * this.run.noise;
  }

  reset(): void {
    this.weight = 0;
    this.#radius = undefined;
  }
}
