import type { IterationRecord } from "../result/result.js";
import type { Run } from "../run/parts.js";

/** Iterations in a row that gain nothing, after which a run has stalled. */
const PATIENCE = 8;

/** Tells when iterations no longer gain anything, how noisy `f` is there, and how near the minimum seems. */
export class ProgressWatch {
  /** The largest error of the model on steps too short for it to be wrong: rounding in `f`. */
  observedNoise = 0;
  #accepted = false;
  #gradientChange = Number.NaN;
  #idle = 0;
  #f = Infinity;
  #gradientNorm = Infinity;
  #lastGradientNorm = Number.NaN;

  constructor(private readonly run: Run) {}

  get stalled(): boolean {
    return this.#idle >= PATIENCE;
  }

  /** Starts the count afresh from the current point. */
  reset(): void {
    this.#idle = 0;
    this.#f = this.run.point.f;
    this.#gradientNorm = this.run.gradientNorm;
  }

  /** The relative distance to the minimum, guessed from the last step and the fall of the gradient. */
  get remaining(): number {
    const { run } = this;
    if (!this.#accepted) return Infinity;
    return (run.homes.iterate.trialDistance * run.gradientNorm) / this.#gradientChange;
  }

  note({ accepted, predictedReduction }: IterationRecord): void {
    const { run } = this;
    const { point, trial, gradientNorm, noise } = run;
    this.#accepted = accepted;
    this.#gradientChange = Math.abs(this.#lastGradientNorm - gradientNorm);
    this.#lastGradientNorm = gradientNorm;
    const lower = point.f < this.#f - noise - 10 * this.observedNoise;
    if (lower) this.observedNoise = 0;
    if (lower || gradientNorm < 0.9 * this.#gradientNorm) {
      this.reset();
      return;
    }
    const distance = run.homes.iterate.trialDistance;
    // A rejection counts only once its step is too short to tell anything.
    if (distance === 0) this.#idle += PATIENCE / 2;
    else if (accepted || distance < 1e-12 || !(predictedReduction > noise)) this.#idle++;
    const error = Math.abs(trial.f - point.f + predictedReduction);
    // A model that is not the true Hessian errs at second order, and so on much shorter steps.
    const short = run.use(run.strategy).local?.accuracy === undefined ? 1e-11 : 1e-9;
    if (!accepted && distance < short && error < Infinity) this.observedNoise = Math.max(this.observedNoise, error);
  }
}
