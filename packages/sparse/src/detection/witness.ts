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
  /** The error of each row, relative to the sum of the absolute values of its terms. Valid until the next call. */
  readonly errors: Float64Array;
  /** The row that fits worst. */
  readonly worst: number;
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
    yield* sample(run, run.point, this.#variables, relative, this.#step, this.#ahead, this.#weights);
    addScaled(this.#step, -1, run.point.x, this.#step);
  }

  /** How far a matrix is from explaining the last difference. */
  misfit(matrix: SparseMatrix): Misfit {
    const { gradient } = this.run.point;
    const errors = addScaled(this.#ahead, -1, gradient, this.#errors);
    const mean = subtractProduct(matrix, this.#step, errors, this.#sizes);
    return { errors, worst: makeRelative(errors, this.#sizes, LEAST_SHARE * mean, this.#step, gradient) };
  }
}

/**
 * Subtracts the matrix times `step` from `errors`, and writes each row's sum of absolute terms in `sizes`. Times its
 * step, every row has the units of `f`. Returns the mean size in those units.
 */
function subtractProduct(matrix: SparseMatrix, step: Float64Array, errors: Float64Array, sizes: Float64Array): number {
  const { n, values } = matrix;
  const { starts, columns } = matrix.triangle;
  let total = 0;
  for (let i = 0, k = 0; i < n; i++, k++) {
    const own = step[i];
    let sum = 0;
    let size = 0;
    for (const last = starts[i + 1] - 1; k < last; k++) {
      const j = columns[k];
      const term = values[k] * step[j];
      const mirrored = values[k] * own;
      sum += term;
      size += Math.abs(term);
      errors[j] -= mirrored;
      sizes[j] += Math.abs(mirrored);
    }
    const diagonal = values[k] * own;
    errors[i] -= sum + diagonal;
    sizes[i] = size + Math.abs(diagonal);
    total += (Math.abs(own) * (2 * size + Math.abs(diagonal))) / n;
  }
  return total;
}

/** Makes the errors relative, and returns the worst row. A fixed variable has no step, so its row does not count. */
function makeRelative(
  errors: Float64Array,
  sizes: Float64Array,
  floor: number,
  step: Float64Array,
  gradient: Float64Array,
): number {
  let worst = 0;
  for (let i = 0; i < errors.length; i++) {
    const length = Math.abs(step[i]);
    const excess = (Math.abs(errors[i]) - ROUNDINGS * Number.EPSILON * Math.abs(gradient[i])) * length;
    errors[i] = excess > 0 ? excess / (sizes[i] * length + floor) : 0;
    if (errors[i] > errors[worst]) worst = i;
  }
  return worst;
}
