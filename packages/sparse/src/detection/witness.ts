// A guessed pattern is never trusted. Each matrix must reproduce one more difference of the gradient, along a random
// step in all the variables, which an entry outside the pattern would spoil.
import { addScaled, fillRandom, type Run, type Task } from "@arcopt/core";
import { sample } from "../estimate.js";
import type { SparseMatrix } from "../matrix.js";

/** A row is measured against no less than this share of the mean row, since one that vanishes holds only noise. */
const LEAST_SHARE = 1e-3;
/** The roundings of a component of the gradient that a difference may be off by. */
const ROUNDINGS = 16;

export interface Misfit {
  /** The row that fits worst. */
  readonly row: number;
  /** Its error, relative to the sum of the absolute values of its terms. */
  readonly error: number;
}

export class Witness {
  readonly #variables: Int32Array;
  readonly #weights: Float64Array;
  readonly #step: Float64Array;
  readonly #ahead: Float64Array;
  readonly #errors: Float64Array;
  readonly #sizes: Float64Array;

  constructor(private readonly run: Run) {
    const { n } = run;
    this.#variables = new Int32Array(n);
    this.#weights = fillRandom(new Float64Array(n));
    for (let i = 0; i < n; i++) {
      this.#variables[i] = i;
      // No weight is near zero, so that every column shows.
      this.#weights[i] += this.#weights[i] < 0 ? -0.5 : 0.5;
    }
    [this.#step, this.#ahead, this.#errors, this.#sizes] = [0, 1, 2, 3].map(() => new Float64Array(n));
  }

  /** Takes the difference at the run's point, for one gradient. */
  *observe(): Task<void> {
    const { run } = this;
    const relative = Math.sqrt(run.evaluator.gradientAccuracy);
    yield* sample(run, this.#variables, relative, this.#step, this.#ahead, this.#weights);
    addScaled(this.#step, -1, run.point.x, this.#step);
  }

  /** How far a matrix is from explaining the last difference. */
  misfit({ n, triangle: { starts, columns }, values }: SparseMatrix): Misfit {
    const { gradient } = this.run.point;
    const step = this.#step;
    const errors = addScaled(this.#ahead, -1, gradient, this.#errors);
    const sizes = this.#sizes.fill(0);
    for (let i = 0; i < n; i++) {
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        const j = columns[k];
        errors[i] -= values[k] * step[j];
        sizes[i] += Math.abs(values[k] * step[j]);
        if (j === i) continue;
        errors[j] -= values[k] * step[i];
        sizes[j] += Math.abs(values[k] * step[i]);
      }
    }
    // Times its step, every row has the units of f. A fixed variable has no step, and does not count.
    let mean = 0;
    for (let i = 0; i < n; i++) mean += (sizes[i] * Math.abs(step[i])) / n;
    let worst: Misfit = { row: 0, error: 0 };
    for (let i = 0; i < n; i++) {
      const excess = (Math.abs(errors[i]) - ROUNDINGS * Number.EPSILON * Math.abs(gradient[i])) * Math.abs(step[i]);
      const size = sizes[i] * Math.abs(step[i]) + LEAST_SHARE * mean;
      if (excess > worst.error * size) worst = { row: i, error: excess / size };
    }
    return worst;
  }
}
