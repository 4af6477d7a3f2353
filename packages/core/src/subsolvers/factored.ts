// The subproblem by factorizations of B + λI, after Moré and Sorensen (1983).
import type { Regularizer } from "../regularizers.js";
import type { Eigenpair, Prepared, Step } from "../seams.js";
import { done } from "../task.js";
import { addScaled, dot, fillRandom, norm, scaled } from "../vector.js";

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

/** The root `τ` of `‖s + τz‖ = target` that is nearer zero, for a unit `z`; NaN if there is none. */
function completion(s: Float64Array, length: number, z: Float64Array, target: number): number {
  const along = dot(s, z) / target;
  const room = (1 - length / target) * (1 + length / target);
  return (target * room) / (along + (along < 0 ? -1 : 1) * Math.sqrt(along * along + room));
}

/** Solves subproblems on one system, and keeps what each factorization tells about its spectrum. */
export class FactoredSolver implements Prepared {
  /** `B + λI` is not positive definite up to here. */
  #pole = -Infinity;
  #gershgorin?: { shift: number; norm: number };
  #shift = Number.NaN;
  #solve?: Solve;
  #vector?: Float64Array;
  #unit?: Float64Array;

  /** `guess` is a multiplier to start from, such as the last point's. */
  constructor(
    private readonly system: ShiftedSystem,
    private readonly gradient: Float64Array,
    private readonly tolerance: number,
    public guess = 0,
  ) {
    for (const entry of system.diagonal) this.#pole = Math.max(this.#pole, -entry);
  }

  #factor(shift: number): Solve | undefined {
    if (shift <= this.#pole) return;
    if (shift !== this.#shift) this.#solve = this.system.factor(shift);
    this.#shift = shift;
    if (!this.#solve) this.#pole = shift;
    return this.#solve;
  }

  /** A shift that makes `B` positive definite, and a bound on its norm. */
  #bounds(): { shift: number; norm: number } {
    if (this.#gershgorin) return this.#gershgorin;
    const { diagonal } = this.system;
    const sums = this.system.offDiagonalSums();
    let [shift, size] = [-Infinity, 0];
    for (let i = 0; i < sums.length; i++) {
      shift = Math.max(shift, sums[i] * (1 + 1e-10) - diagonal[i] + 1e-10 * Math.abs(diagonal[i]));
      size = Math.max(size, sums[i] + Math.abs(diagonal[i]));
    }
    this.#gershgorin = { shift, norm: size };
    return this.#gershgorin;
  }

  /** Inverse iteration: improves the unit vector `z` of least curvature, and returns it with `zᵀ(B + λI)z`. */
  #leastVector(solve: Solve): [Float64Array, number] {
    let z = this.#vector ?? fillRandom(new Float64Array(this.gradient.length));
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

  /** The step `s + τz`, where `(B + λI) s = −g` and `curvature` is `zᵀ(B + λI)z`. */
  #step(s: Float64Array, lambda: number, tau = 0, z = s, curvature = 0): Step {
    const descent = -dot(this.gradient, s);
    if (tau !== 0) addScaled(s, tau, z, s);
    const length = norm(s);
    const reduction = (descent + lambda * length * length - tau * tau * curvature) / 2;
    this.guess = lambda;
    return { step: s, lambda, norm: length, slope: dot(this.gradient, s), reduction, hardCase: tau !== 0 };
  }

  #newton(solve: Solve): Float64Array {
    const s = solve(this.gradient);
    return scaled(-1, s, s);
  }

  /** `solve`, without the task around it. */
  minimize(regularizer: Regularizer, tolerance = this.tolerance): Step | undefined {
    const { fixed } = regularizer;
    if (fixed !== undefined) {
      const solve = this.#factor(fixed);
      return solve && this.#step(this.#newton(solve), fixed);
    }
    const slope = norm(this.gradient);
    let best = (): Step => this.#step(new Float64Array(this.gradient.length), 0);
    if (slope === 0 && this.definite(4 * Number.EPSILON * this.#bounds().norm || 1)) return best();

    // The root lies in [low, high], and `lambda` is the next point to try.
    let [low, high, lastLength] = [0, Infinity, Infinity];
    let nudged = false;
    let lambda = this.guess > this.#pole ? this.guess : 0;
    for (let iteration = 0; iteration < 100; iteration++) {
      const solve = this.#factor(lambda);
      const s = solve && this.#newton(solve);
      const length = s ? norm(s) : Infinity;
      let next = Number.NaN;
      if (solve && s && length < Infinity) {
        const at = lambda;
        const target = regularizer.length(at);
        if (Math.abs(length - target) <= tolerance * target || (at === 0 && length <= target)) return this.#step(s, at);
        // Near this λ, ‖s‖ behaves as with one eigenvalue, `gap` away. That model's root is never right of the true one.
        this.#unit ??= new Float64Array(s.length);
        const w = solve(scaled(length > 0 ? 1 / length : 0, s, this.#unit));
        const gap = length / dot(s, w);
        next = regularizer.multiplier(at - gap, length * gap);
        if (length > target) {
          const change = (next - at) * norm(w);
          if (change <= tolerance && length <= (1 + 2 * tolerance) * regularizer.length(next) && tolerance > 1e-6) {
            return this.#step(s, at);
          }
          best = () => this.#adjust(s, at, w, gap, regularizer.length(Math.max(at, next)));
          if (!(next > at && length < lastLength)) {
            // A singular matrix may factorize by rounding, and then hides the root until the shift exceeds that noise.
            lambda = at + 100 * Number.EPSILON * this.#bounds().norm;
            if (nudged || length < 1.000001 * target || !(lambda < high)) break;
            [nudged, lastLength] = [true, Infinity];
            continue;
          }
          lastLength = length;
        } else {
          high = at;
          best = () => this.#adjust(s, at, w, gap, target);
          if (!(next > this.#pole)) {
            best = () => this.#step(s, at);
            // Perhaps the hard case, in which the step is completed along the direction of least curvature.
            const descent = -dot(this.gradient, s);
            if (at * target * target <= tolerance * tolerance * descent) break;
            const [z, curvature] = this.#leastVector(solve);
            const tau = completion(s, length, z, target);
            if (at > curvature) best = () => this.#step(s, at, tau, z, curvature);
            if (at > curvature && tau * tau * curvature <= tolerance * (descent + at * target * target)) break;
            this.#pole = Math.max(this.#pole, at - curvature);
            if (this.#pole > low && at - curvature === this.#pole) lambda = this.#pole + 0.02 * curvature;
            if (lambda < at && lambda > 0) continue;
          }
        }
        if (next > low) low = next;
      } else if (solve) this.#pole = lambda;
      if (next > this.#pole && next >= low && next < high) {
        lambda = next;
        continue;
      }
      low = Math.max(low, this.#pole);
      if (high === Infinity) high = Math.max(regularizer.multiplier(this.#bounds().shift, slope), 2 * low, 1e-300);
      if (high - low <= 4 * Number.EPSILON * high) {
        if (lambda === high) break;
        lambda = high;
      } else lambda = low > 0 ? Math.sqrt(low) * Math.sqrt(high) : high / 1000;
    }
    return best();
  }

  /** Where rounding in `B + λI` stops the iteration short of the root, moves the step along its change with `λ`. */
  #adjust(s: Float64Array, lambda: number, w: Float64Array, gap: number, target: number): Step {
    const [length, size] = [norm(s), norm(w)];
    if (Math.abs(length - target) <= 1e-14 * target) return this.#step(s, lambda);
    const tau = completion(s, length, scaled(1 / size, w, w), target);
    const step = Number.isFinite(tau)
      ? this.#step(s, lambda, tau, w, 1 / (gap * size * size))
      : this.#step(s, lambda, target / length - 1, s, -dot(this.gradient, s));
    return { ...step, hardCase: false };
  }

  solve(regularizer: Regularizer, tolerance?: number) {
    return done(this.minimize(regularizer, tolerance));
  }

  definite(shift: number): boolean {
    return this.#factor(shift) !== undefined;
  }

  /** `lowest`, without the task around it: shifts close in on the pole, and inverse iteration finds its vector. */
  eigenpair(): Eigenpair {
    const { shift, norm: size } = this.#bounds();
    if (size === 0) return { value: 0, vector: this.gradient.map((_, i) => (i === 0 ? 1 : 0)), norm: 0 };
    let high = Math.max(shift, this.#pole) + 1e-8 * size;
    let [lambda, value] = [high, 0];
    for (let iteration = 0; iteration < 200; iteration++) {
      const solve = this.#factor(lambda);
      if (solve) {
        high = lambda;
        value = this.#leastVector(solve)[1] - lambda;
        this.#pole = Math.max(this.#pole, -value);
        if (value + lambda <= 1e-10 * Math.abs(value) + 16 * Number.EPSILON * size) break;
      }
      lambda = this.#pole + (high - this.#pole) * (solve ? 0.02 : 0.5);
      if (!(lambda < high && lambda > this.#pole)) lambda = high;
      if (solve && lambda === high) break;
    }
    return { value, vector: this.#vector ?? new Float64Array(this.gradient.length), norm: size };
  }

  lowest() {
    return done(this.eigenpair());
  }
}
