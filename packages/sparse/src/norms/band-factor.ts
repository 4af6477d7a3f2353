// A positive definite matrix M that is made from a band of the model, with its Cholesky factor.
import { maxNorm } from "@arcopt/core";
import { placesIn } from "../lists.js";
import type { SparseMatrix } from "../matrix.js";
import type { Triangle } from "../triangle.js";
import { narrowOrder } from "./narrow-order.js";

/** The most entries of a factor, which take 400 MB. */
export const MAX_ENTRIES = 50_000_000;
/** A pivot below this share of its row's size is lost in rounding, and would make the norm all but singular. */
const LEAST_PIVOT = 1e-12;
/** The diagonal is raised by this share of each row's size at first, and by this factor more after each failure. */
const FIRST_SHIFT = 1e-3;
const SHIFT_GROWTH = 4;

export interface Band {
  readonly semiBandwidth: number;
  readonly reorder: boolean;
}

/** `M = LLᵀ`. Each row of `L` is stored from its first entry that is not zero, since no fill comes before that. */
export class BandFactor {
  /** The entries of `M`, in the places of the model's own. */
  readonly values: Float64Array;
  readonly #order: Int32Array;
  readonly #places: Int32Array;
  /** Row `i` starts at column `firsts[i]`, and has column `j` at `bases[i] + j`. */
  readonly #firsts: Int32Array;
  readonly #bases: Int32Array;
  /** Where each of the model's entries lies in the factor, or −1 outside the band. */
  readonly #targets: Int32Array;
  readonly #l: Float64Array;

  constructor(
    readonly triangle: Triangle,
    { semiBandwidth, reorder }: Band,
  ) {
    const { n, rows, columns } = triangle;
    this.#order = reorder ? narrowOrder(triangle.graph()) : Int32Array.from({ length: n }, (_, i) => i);
    const places = placesIn(this.#order, n);
    const row = (k: number): number => Math.max(places[rows[k]], places[columns[k]]);
    const column = (k: number): number => Math.min(places[rows[k]], places[columns[k]]);
    const kept = (k: number): boolean => row(k) - column(k) <= semiBandwidth;
    const firsts = new Int32Array(n).fill(n);
    for (let k = 0; k < columns.length; k++) if (kept(k)) firsts[row(k)] = Math.min(firsts[row(k)], column(k));
    const bases = new Int32Array(n);
    let size = 0;
    for (let i = 0; i < n; i++) {
      bases[i] = size - firsts[i];
      size += i + 1 - firsts[i];
    }
    if (size > MAX_ENTRIES) {
      throw new RangeError(`The factor of this band has over ${MAX_ENTRIES} entries. Give a smaller semiBandwidth.`);
    }
    [this.#places, this.#firsts, this.#bases] = [places, firsts, bases];
    this.#targets = columns.map((_, k) => (kept(k) ? bases[row(k)] + column(k) : -1));
    this.#l = new Float64Array(size);
    this.values = new Float64Array(columns.length);
  }

  /** Makes `M` from the band of `matrix`. Its diagonal is made positive, and then raised until the factor exists. */
  factorize(matrix: SparseMatrix): void {
    const diagonal = matrix.diagonal().map(Math.abs);
    const sums = matrix.offDiagonalSums().map((sum, i) => sum + diagonal[i]);
    const largest = maxNorm(sums) || 1;
    const sizes = sums.map((sum) => sum || largest);
    const { values, triangle } = this;
    for (let k = 0; k < values.length; k++) values[k] = this.#targets[k] < 0 ? 0 : matrix.values[k];
    // From a shift of 1 the diagonal outweighs the rest of its row, and the factor is sure to exist.
    for (let shift = 0; shift < SHIFT_GROWTH; shift = SHIFT_GROWTH * shift || FIRST_SHIFT) {
      for (let i = 0; i < sizes.length; i++) values[triangle.starts[i + 1] - 1] = diagonal[i] + shift * sizes[i];
      if (this.#eliminate(sizes)) return;
    }
  }

  #eliminate(sizes: Float64Array): boolean {
    const [firsts, bases, targets, l] = [this.#firsts, this.#bases, this.#targets, this.#l.fill(0)];
    for (let k = 0; k < targets.length; k++) if (targets[k] >= 0) l[targets[k]] = this.values[k];
    for (let i = 0; i < firsts.length; i++) {
      for (let j = firsts[i]; j <= i; j++) {
        let sum = l[bases[i] + j];
        for (let k = Math.max(firsts[i], firsts[j]); k < j; k++) sum -= l[bases[i] + k] * l[bases[j] + k];
        if (j === i && !(sum > LEAST_PIVOT * sizes[this.#order[i]])) return false;
        l[bases[i] + j] = j < i ? sum / l[bases[j] + j] : Math.sqrt(sum);
      }
    }
    return true;
  }

  // The rows of `L` below are in the model's order, and its columns in the factor's.

  /** `out = L⁻¹r` */
  divide(r: Float64Array, out: Float64Array): Float64Array {
    const [firsts, bases, l] = [this.#firsts, this.#bases, this.#l];
    for (let i = 0; i < out.length; i++) {
      let sum = r[this.#order[i]];
      for (let j = firsts[i]; j < i; j++) sum -= l[bases[i] + j] * out[j];
      out[i] = sum / l[bases[i] + i];
    }
    return out;
  }

  /** `out = L⁻ᵀu`. It overwrites `u`. */
  divideTransposed(u: Float64Array, out: Float64Array): Float64Array {
    const [firsts, bases, l] = [this.#firsts, this.#bases, this.#l];
    for (let i = out.length - 1; i >= 0; i--) {
      const known = u[i] / l[bases[i] + i];
      for (let j = firsts[i]; j < i; j++) u[j] -= l[bases[i] + j] * known;
      out[this.#order[i]] = known;
    }
    return out;
  }

  /** `out = Lu` */
  multiply(u: Float64Array, out: Float64Array): Float64Array {
    for (let variable = 0; variable < out.length; variable++) {
      const i = this.#places[variable];
      let sum = 0;
      for (let j = this.#firsts[i]; j <= i; j++) sum += this.#l[this.#bases[i] + j] * u[j];
      out[variable] = sum;
    }
    return out;
  }

  /** `out = Lᵀs` */
  multiplyTransposed(s: Float64Array, out: Float64Array): Float64Array {
    out.fill(0);
    for (let i = 0; i < out.length; i++) {
      const entry = s[this.#order[i]];
      for (let j = this.#firsts[i]; j <= i; j++) out[j] += this.#l[this.#bases[i] + j] * entry;
    }
    return out;
  }
}
