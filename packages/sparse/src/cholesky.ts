import type { HeldSparse, LinAlg, Solve } from "@arcopt/core";
import { gather, scatter } from "./indexed.js";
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
    const padded = scatter(values, entries, fillDiagonal(whole, 1 + 2 * Math.abs(shift), this.#padded));
    if (!held.chol(padded, shift)) return;
    const vector = this.#vector.fill(0);
    return (b) => {
      const solution = held.solve(scatter(b, indices, vector));
      return gather(solution, indices, solution).subarray(0, indices.length);
    };
  }
}

/** Writes the entries of `value · I`. */
function fillDiagonal({ n, starts }: Triangle, value: number, out: Float64Array): Float64Array {
  out.fill(0);
  for (let i = 1; i <= n; i++) out[starts[i] - 1] = value;
  return out;
}
