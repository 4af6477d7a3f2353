// Factorizations of B + λI, and what they tell about the spectrum of B.
import { dot, fillRandom, maxNorm, norm, scaled } from "../../algebra/vector.js";
import type { Eigenpair } from "../seam.js";

/** Solves `(B + λI) x = b`, and returns `x` in a new array. It may use `room` for that instead, which may be `b`. */
export type Solve = (b: Float64Array, room?: Float64Array) => Float64Array;

/** A symmetric matrix that can be factorized under any shift. */
export interface ShiftedSystem {
  readonly diagonal: Float64Array;
  /** For each row, the sum of the absolute values off the diagonal. */
  offDiagonalSums(): Float64Array;
  /** `undefined` if `B + shift·I` is not positive definite. The result need last only until the next call. */
  factor(shift: number): Solve | undefined;
  /** Optional, for speed: three vectors for the solver to work in. A step then lasts only until the next solve. */
  readonly room?: readonly Float64Array[];
  /** Whether a factorization costs many solves. A rough step is then extrapolated where that spares one. */
  readonly dear?: boolean;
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

/** A rough eigenpair comes from the first of these shifts, relative to the matrix, at which there is a factor. */
const ROUGH_SHIFTS = [0, 1e-13, 1e-10, 1e-7];
/** Inverse iteration then ends once a turn leaves this share of the curvature, or after so many turns. */
const SETTLED = 0.5;
const MOST_TURNS = 4;

function leastOf(v: Float64Array): number {
  let least = Infinity;
  for (let i = 0; i < v.length; i++) if (!(v[i] >= least)) least = Math.min(least, v[i]);
  return least;
}

function gershgorin(diagonal: Float64Array, sums: Float64Array): { shift: number; norm: number } {
  const bounds = { shift: -Infinity, norm: 0 };
  for (let i = 0; i < sums.length; i++) {
    bounds.shift = Math.max(bounds.shift, sums[i] * (1 + MARGIN) - diagonal[i] + MARGIN * Math.abs(diagonal[i]));
    bounds.norm = Math.max(bounds.norm, sums[i] + Math.abs(diagonal[i]));
  }
  return bounds;
}

export class Shifts {
  /** `B + λI` is not positive definite up to here. */
  pole = -Infinity;
  readonly room: readonly (Float64Array | undefined)[];
  readonly dear: boolean;
  #gershgorin?: { shift: number; norm: number };
  #shift = Number.NaN;
  #solve?: Solve;
  #vector?: Float64Array;

  constructor(private readonly system: ShiftedSystem) {
    this.pole = -leastOf(system.diagonal);
    this.room = system.room ?? [];
    this.dear = system.dear ?? false;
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
    this.#gershgorin ??= gershgorin(this.system.diagonal, this.system.offDiagonalSums());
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

  /** For a matrix that is definite or nearly so: its least eigenvalue from above, within a small factor. */
  roughEigenpair(): Eigenpair | undefined {
    const size = maxNorm(this.system.diagonal);
    for (const share of ROUGH_SHIFTS) {
      const solve = this.factor(share * size);
      if (!solve) continue;
      let [vector, curvature] = this.leastVector(solve);
      for (let turn = 1, last = Infinity; turn < MOST_TURNS && curvature < SETTLED * last; turn++) {
        last = curvature;
        [vector, curvature] = this.leastVector(solve);
      }
      if (curvature > 0) return { value: curvature - share * size, vector, norm: size };
      // The iteration has overflowed.
      this.#vector = undefined;
    }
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
