// How the run has moved: whether it still gains anything, how near the minimum seems, and which way it drifts.

import type { IterationRecord } from "../result/result.js";
import type { Homes } from "../run/parts.js";
import { Drift } from "./drift.js";
import type { Levels } from "./evidence.js";

/** Iterations in a row that gain nothing, after which a run has stalled. Each costs far more without a gradient. */
export const PATIENCE = { usual: 8, values: 3 } as const;
/** A gradient that falls to this share of its last low counts as progress, even where rounding hides that in `f`. */
const SMALLER = 0.9;
/** A fall of `f` is progress only if it is this many times the noise observed. */
const ABOVE_NOISE = 10;
/** A rejected step of this relative length is too short to tell anything. */
const TOO_SHORT = 1e-12;
/** On steps this short the model cannot be wrong. One that is not the true Hessian errs on much shorter steps. */
const FAULTLESS = { trueHessian: 1e-9, otherwise: 1e-11 } as const;
/**
 * The most that counts as the run's gain. Beside a start on the wall of an exponential, any value would pass for zero.
 * This is the one constant with the units of `f`, and it can only make the test stricter.
 */
const MOST_GAIN = 1e12;

export class ProgressWatch {
  readonly start: Float64Array;
  readonly drift: Drift;
  #startF = Number.NaN;
  #observedNoise = 0;
  #accepted = false;
  #gradientChange = Number.NaN;
  #idle = 0;
  #f = Infinity;
  #gradientNorm = Infinity;
  #lastGradientNorm = Number.NaN;

  constructor(
    private readonly homes: Pick<Homes, "iterate" | "noise" | "sizes">,
    private readonly patience: number = PATIENCE.usual,
  ) {
    this.start = homes.iterate.point.x.slice();
    this.drift = new Drift(homes);
  }

  get stalled(): boolean {
    return this.#idle >= this.patience;
  }

  get startF(): number {
    return this.#startF;
  }

  get levels(): Levels {
    const { f } = this.homes.iterate.point;
    const gain = Math.min(this.#startF - f, MOST_GAIN);
    const { level: noise, deviation, rounding } = this.homes.noise;
    return { f, gain, noise, deviation, rounding, observedNoise: this.#observedNoise };
  }

  /** The relative distance to the minimum, guessed from the last step and the fall of the gradient. */
  get remaining(): number {
    return this.#accepted ? (this.lastStep * this.homes.iterate.gradientNorm) / this.#gradientChange : Infinity;
  }

  /** The relative length of the last step, or 0 if it was rejected. */
  get lastStep(): number {
    return this.#accepted ? this.homes.iterate.trialDistance : 0;
  }

  /** Starts the count afresh from the current point. */
  reset(): void {
    const { point, gradientNorm } = this.homes.iterate;
    this.#idle = 0;
    this.#f = point.f;
    this.#gradientNorm = gradientNorm;
  }

  /** `trueHessian` says whether the step came from a model that vouches for the curvature. */
  note({ iteration, accepted, predictedReduction }: IterationRecord, trueHessian: boolean): void {
    const { iterate } = this.homes;
    const { point, trial, gradientNorm } = iterate;
    const noise = this.homes.noise.level;
    if (iteration === 0) this.#startF = point.f;
    if (accepted) this.drift.note(this.#startF - point.f);
    this.#accepted = accepted;
    this.#gradientChange = Math.abs(this.#lastGradientNorm - gradientNorm);
    this.#lastGradientNorm = gradientNorm;
    const lower = point.f < this.#f - noise - ABOVE_NOISE * this.#observedNoise;
    if (lower) this.#observedNoise = 0;
    if (lower || gradientNorm < SMALLER * this.#gradientNorm) {
      this.reset();
      return;
    }
    const distance = iterate.trialDistance;
    // A step that rounds to nothing gets one more try, in case the control lengthens it.
    if (distance === 0) this.#idle += PATIENCE.usual / 2;
    else if (accepted || distance < TOO_SHORT || !(predictedReduction > noise)) this.#idle++;
    const error = Math.abs(trial.f - point.f + predictedReduction);
    const faultless = distance < (trueHessian ? FAULTLESS.trueHessian : FAULTLESS.otherwise);
    if (!accepted && faultless && error < Infinity) this.#observedNoise = Math.max(this.#observedNoise, error);
  }
}
