// Factorizations of B + λI, and what they tell about the spectrum of B.
import { dot, fillRandom, norm, scaled } from "../../algebra/vector.js";
import type { Eigenpair } from "../seam.js";

/** Solves `(B + λI) x = b`, into a new array. */
export type Solve = (b: Float64Array) => Float64Array;

/** A symmetric matrix that can be factorized under any shift. */
export interface ShiftedSystem {
  readonly diagonal: Float64Array;
  /** For each row, the sum of the absolute values off the diagonal. */
  offDiagonalSums(): Float64Array;
  /** `undefined` if `B + shift·I` is not positive definite. The result need last only until the next call. */
  factor(shift: number): Solve | undefined;
}

/** Gershgorin's bound is widened by this share, so that rounding cannot spoil the factorization there. */
const MARGIN = 1e-10;
/** The search for the least eigenvalue starts this far above the bound, relative to the matrix. */
const HEADROOM = 1e-8;
/** The relative accuracy of the least eigenvalue, and its error in roundings of the matrix when it is near zero. */
const ACCURACY = 1e-10;
const ROUNDINGS = 16;
/** Bisection exhausts the digits of a double well within this many shifts. */
const MOST_SHIFTS = 200;
/** Inverse iteration estimates the pole well, so the next shift lies only this share of the way back from it. */
export const NEAR_POLE = 0.02;

export class Shifts {
  /** `B + λI` is not positive definite up to here. */
  pole = -Infinity;
  #gershgorin?: { shift: number; norm: number };
  #shift = Number.NaN;
  #solve?: Solve;
  #vector?: Float64Array;

  constructor(private readonly system: ShiftedSystem) {
    for (const entry of system.diagonal) this.pole = Math.max(this.pole, -entry);
  }

  factor(shift: number): Solve | undefined {
    if (shift <= this.pole) return;
    if (shift !== this.#shift) this.#solve = this.system.factor(shift);
    this.#shift = shift;
    if (!this.#solve) this.pole = shift;
    return this.#solve;
  }

  /** A shift that makes `B` positive definite, and a bound on its norm. */
  bounds(): { shift: number; norm: number } {
    if (this.#gershgorin) return this.#gershgorin;
    const { diagonal } = this.system;
    const sums = this.system.offDiagonalSums();
    let [shift, size] = [-Infinity, 0];
    for (let i = 0; i < sums.length; i++) {
      shift = Math.max(shift, sums[i] * (1 + MARGIN) - diagonal[i] + MARGIN * Math.abs(diagonal[i]));
      size = Math.max(size, sums[i] + Math.abs(diagonal[i]));
    }
    this.#gershgorin = { shift, norm: size };
    return this.#gershgorin;
  }

  /** Inverse iteration: improves the unit vector `z` of least curvature, and returns it with `zᵀ(B + λI)z`. */
  leastVector(solve: Solve): [Float64Array, number] {
    let z = this.#vector ?? fillRandom(new Float64Array(this.system.diagonal.length));
    let curvature = 0;
    for (let round = 0; round < 2; round++) {
      const next = solve(z);
      const length = norm(next);
      curvature = dot(z, scaled(1 / length, next, next)) / length;
      z = next;
    }
    this.#vector = z;
    return [z, curvature];
  }

  /** The least eigenvalue: shifts close in on the pole, and inverse iteration finds its vector. */
  eigenpair(): Eigenpair {
    const { shift, norm: size } = this.bounds();
    if (size === 0) return { value: 0, vector: this.system.diagonal.map((_, i) => (i === 0 ? 1 : 0)), norm: 0 };
    let high = Math.max(shift, this.pole) + HEADROOM * size;
    let [lambda, value] = [high, 0];
    for (let iteration = 0; iteration < MOST_SHIFTS; iteration++) {
      const solve = this.factor(lambda);
      if (solve) {
        high = lambda;
        value = this.leastVector(solve)[1] - lambda;
        this.pole = Math.max(this.pole, -value);
        if (value + lambda <= ACCURACY * Math.abs(value) + ROUNDINGS * Number.EPSILON * size) break;
      }
      lambda = this.pole + (high - this.pole) * (solve ? NEAR_POLE : 0.5);
      if (!(lambda < high && lambda > this.pole)) lambda = high;
      if (solve && lambda === high) break;
    }
    return { value, vector: this.#vector ?? new Float64Array(this.system.diagonal.length), norm: size };
  }
}
