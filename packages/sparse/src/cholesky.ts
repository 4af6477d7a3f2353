import type { HeldSparse, LinAlg, Solve } from "@arcopt/core";
import { SupernodalFactor } from "./supernodal.js";
import type { Structure } from "./symbolic.js";
import type { Triangle } from "./triangle.js";

/**
 * Room to factorize the matrices of one pattern and of its principal parts, one at a time. A part is factorized as the
 * whole with rows of the identity for the variables that it lacks, so it needs no symbolic work of its own.
 */
export class Cholesky {
  readonly #held: HeldSparse;
  #padded?: Float64Array;
  #vector?: Float64Array;

  constructor(
    private readonly whole: Triangle,
    readonly structure: Structure,
    linalg?: LinAlg,
  ) {
    const { order, firsts, rowStarts, rows, offsets } = structure;
    const layout = { order, firsts, rowStarts, rows, offsets, targets: structure.targets(whole) };
    this.#held = linalg?.holdSparse?.(layout) ?? new SupernodalFactor(layout);
  }

  /** Factorizes the matrix plus `shift·I`. The solver lasts until the next call; `undefined` if not positive definite. */
  factor(triangle: Triangle, values: Float64Array, shift: number): Solve | undefined {
    const { whole } = this;
    const held = this.#held;
    if (triangle === whole) return held.chol(values, shift) ? (b) => held.solve(b) : undefined;

    const { indices, entries } = triangle.within(whole);
    this.#padded ??= new Float64Array(whole.columns.length);
    this.#vector ??= new Float64Array(whole.n);
    const [padded, vector] = [this.#padded.fill(0), this.#vector.fill(0)];
    const positive = 1 + 2 * Math.abs(shift);
    for (let i = 1; i <= whole.n; i++) padded[whole.starts[i] - 1] = positive;
    for (let k = 0; k < entries.length; k++) padded[entries[k]] = values[k];
    if (!held.chol(padded, shift)) return;
    return (b) => {
      for (let k = 0; k < indices.length; k++) vector[indices[k]] = b[k];
      const solution = held.solve(vector);
      // The indices ascend, so the part can be gathered in place.
      for (let k = 0; k < indices.length; k++) solution[k] = solution[indices[k]];
      return solution.subarray(0, indices.length);
    };
  }
}
