import type { HeldSparse, LinAlg, Solve } from "@arcopt/core";
import { EnvelopeFactor } from "./envelope-factor.js";
import { fillAt, gather, scatter } from "./indexed.js";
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
  /** The values of the part that is padded now, and the diagonal of the variables that it lacks. */
  #source?: Float64Array;
  #padding = 0;
  #vector?: Float64Array;

  constructor(
    private readonly whole: Triangle,
    readonly structure: Structure,
    linalg?: LinAlg,
  ) {
    const layout = structure.layout(whole);
    this.#held =
      linalg?.holdSparse?.(layout) ??
      (layout.kind === "envelope" ? new EnvelopeFactor(layout) : new SupernodalFactor(layout));
  }

  /**
   * Factorizes the matrix plus `shift·I`. The solver lasts until the next call; `undefined` if not positive
   * definite. The values of a part must stay unchanged between calls.
   */
  factor(triangle: Triangle, values: Float64Array, shift: number): Solve | undefined {
    const { whole } = this;
    const held = this.#held;
    if (triangle === whole) return held.chol(values, shift) ? (b, out) => solveInto(held, b, out) : undefined;

    const { indices, entries } = triangle.within(whole);
    this.#padded ??= new Float64Array(whole.columns.length);
    this.#vector ??= new Float64Array(whole.n);
    // The padding must outweigh a negative shift. Otherwise it serves every shift of one matrix.
    if (values !== this.#source || !(this.#padding > -2 * shift)) {
      this.#padding = 1 - 4 * Math.min(shift, 0);
      scatter(values, entries, fillAt(this.#padding, whole.diagonals, this.#padded.fill(0)));
      this.#source = values;
    }
    if (!held.chol(this.#padded, shift)) return;
    const vector = this.#vector;
    return (b, out = new Float64Array(b.length)) =>
      gather(solveInto(held, scatter(b, indices, vector.fill(0)), vector), indices, out);
  }
}

function solveInto(held: HeldSparse, b: Float64Array, out: Float64Array = new Float64Array(b.length)): Float64Array {
  held.solve(b, out);
  return out;
}
