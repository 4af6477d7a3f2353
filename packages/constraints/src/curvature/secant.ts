import { addScaled, dot } from "@arcopt/core";
import { multiply, type Rows, zeros } from "../subproblem/matrix.js";

/** The rank-one update divides by a product of two vectors, and is unsafe if their cosine is below this. */
const LEAST_COSINE = 1e-5;

/**
 * The Hessian of one function, learnt from the changes of its gradient by the symmetric rank-one update. That needs no
 * convexity, which a constraint seldom has. The matrix starts as zero, and covers only the variables that are in use.
 */
export class SecantMatrix {
  /** The variables that it covers. */
  readonly support: number[] = [];
  #matrix: Rows = [];

  /** The variables that either gradient involves, and that are not covered yet. */
  uncovered(before: Float64Array, after: Float64Array): number[] {
    const found: number[] = [];
    if (this.support.length === before.length) return found;
    for (let j = 0; j < before.length; j++) {
      if ((before[j] !== 0 || after[j] !== 0) && !this.support.includes(j)) found.push(j);
    }
    return found;
  }

  cover(variables: readonly number[]): void {
    if (variables.length === 0) return;
    this.support.push(...variables);
    const matrix = zeros(this.support.length, this.support.length);
    for (const [i, row] of this.#matrix.entries()) matrix[i].set(row);
    this.#matrix = matrix;
  }

  /** Makes the matrix times `step` equal to `change`, unless they differ by no more than `noise` in the given units. */
  learn(step: Float64Array, change: Float64Array, units: Float64Array, noise: number): void {
    const { support } = this;
    const size = support.length;
    const [s, miss] = zeros(2, size);
    for (let i = 0; i < size; i++) s[i] = step[support[i]];
    multiply(this.#matrix, s, miss);
    let [stepSquared, missSquared] = [0, 0];
    for (let i = 0; i < size; i++) {
      miss[i] = change[support[i]] - miss[i];
      stepSquared += (s[i] / units[support[i]]) ** 2;
      missSquared += (miss[i] * units[support[i]]) ** 2;
    }
    if (stepSquared === 0 || !(Math.sqrt(missSquared) > noise && missSquared < Infinity)) return;
    const along = dot(miss, s);
    if (Math.abs(along) > LEAST_COSINE * Math.sqrt(stepSquared * missSquared)) {
      this.#addProduct(miss, miss, 1 / along);
      return;
    }
    // Powell's symmetric update takes over, as it must for a product x·y when only x has moved.
    const dual = s.map((value, i) => value / units[support[i]] ** 2 / stepSquared);
    addScaled(miss, -along / 2, dual, miss);
    this.#addProduct(miss, dual, 1);
    this.#addProduct(dual, miss, 1);
  }

  #addProduct(a: Float64Array, b: Float64Array, factor: number): void {
    const matrix = this.#matrix;
    for (let i = 0; i < a.length; i++) if (a[i] !== 0) addScaled(matrix[i], factor * a[i], b, matrix[i]);
  }

  /** Adds `weight` times this matrix to one of all the variables. */
  addTo(sum: Rows, weight: number): void {
    const { support } = this;
    for (let i = 0; i < support.length; i++) {
      const row = sum[support[i]];
      const own = this.#matrix[i];
      for (let j = 0; j < support.length; j++) row[support[j]] += weight * own[j];
    }
  }
}
