// Finds the λ at which the step of (B + λI) s = −g has the length that its regularizer asks for, after Moré and
// Sorensen (1983).
import { addScaled, dot, norm, scaled } from "../../algebra/vector.js";
import type { Regularizer } from "../regularizers.js";
import type { Step } from "../seam.js";
import { NEAR_POLE, type Shifts, type Solve } from "./shifts.js";

/** The search converges quadratically, and bisection ends well within this many factorizations. */
const MOST_FACTORIZATIONS = 100;
/** Only with a tolerance above this is a step taken on the forecast that the next `λ` would hardly change it. */
const LOOSE = 1e-6;
/**
 * An extrapolated step errs by about the square of its relative change. That may be this many tolerances, since its
 * length is right and an error in its direction costs the model little.
 */
const EXTRAPOLATED = 5;
/** A singular matrix may factorize by rounding, and then hides the root until the shift exceeds so many roundings. */
const NUDGE = 100 * Number.EPSILON;
/** A step that is too long by less than this factor is not worth that further factorization. */
const NEARLY = 1.000001;
/** Relative differences that rounding alone can make, in `λ` and in a step's length. */
const SAME_SHIFT = 4 * Number.EPSILON;
const SAME_LENGTH = 1e-14;
/** Without a lower bound, each bisection divides the upper one by this. */
const DESCENT = 1000;
/** The upper bound must be positive, or bisection could not move. */
const LEAST_SHIFT = 1e-300;

/** The root `τ` of `‖s + τz‖ = target` that is nearer zero, for a unit `z`; NaN if there is none. */
function completion(s: Float64Array, length: number, z: Float64Array, target: number): number {
  const along = dot(s, z) / target;
  const room = (1 - length / target) * (1 + length / target);
  return (target * room) / (along + (along < 0 ? -1 : 1) * Math.sqrt(along * along + room));
}

/** The solution `s` of `(B + λI) s = −g`. */
export function shiftedStep(solve: Solve, gradient: Float64Array, room?: Float64Array): Float64Array {
  const s = solve(gradient, room);
  return scaled(-1, s, s);
}

/** The step `s + τz`, where `(B + λI) s = −g` and `curvature` is `zᵀ(B + λI)z`. It overwrites `s`. */
export function stepOf(gradient: Float64Array, s: Float64Array, lambda: number, tau = 0, z = s, curvature = 0): Step {
  const descent = -dot(gradient, s);
  if (tau !== 0) addScaled(s, tau, z, s);
  const length = norm(s);
  const reduction = (descent + lambda * length * length - tau * tau * curvature) / 2;
  return { step: s, lambda, norm: length, slope: dot(gradient, s), reduction, hardCase: tau !== 0 };
}

/** What one factorization showed. */
interface Visit {
  readonly lambda: number;
  readonly solve: Solve;
  readonly s: Float64Array;
  readonly length: number;
  /** The length that the regularizer asks for at this `λ`. */
  readonly target: number;
  /** `(B + λI)⁻¹ s / ‖s‖`, the direction in which the step changes with `λ`. */
  readonly w: Float64Array;
  /** Near this `λ`, the length behaves as if there were one eigenvalue, this far away. */
  readonly gap: number;
  /** The root if that were so. It is never above the true root. */
  readonly estimate: number;
}

/** Each stage of the search returns the next `λ` to try, or this to end it. */
const END = undefined;

/**
 * One search. It always returns a step that lowers the model, by one of these exits.
 *
 * 1. The step has the right length to within the tolerance, or it is Newton's and short enough.
 * 2. The hard case: the step is too short at the pole, and is completed along the direction of least curvature.
 * 3. Factorizations are dear, and the step is near enough to be extrapolated to the right length.
 * 4. Rounding stops `λ` from improving, or the factorizations run out. The last step is moved to the right length.
 */
export class MultiplierSearch {
  /** The root lies between these. */
  #low = 0;
  #high = Infinity;
  #lastLength = Infinity;
  #nudged = false;
  /** Makes the step to return if the search ends now. */
  #best?: () => Step;
  #unit?: Float64Array;
  /** Which of two vectors of the room takes the next step. The other holds the best one. */
  #turn = 0;

  constructor(
    private readonly shifts: Shifts,
    private readonly gradient: Float64Array,
    private readonly regularizer: Regularizer,
    private readonly tolerance: number,
  ) {}

  from(guess: number): Step {
    const { shifts, gradient } = this;
    const atRest = norm(gradient) === 0 && shifts.factor(SAME_SHIFT * shifts.bounds().norm || 1);
    let lambda = atRest ? END : guess > shifts.pole ? guess : 0;
    for (let count = 0; lambda !== END && count < MOST_FACTORIZATIONS; count++) lambda = this.#visit(lambda);
    return this.#best?.() ?? stepOf(gradient, new Float64Array(gradient.length), 0);
  }

  #visit(lambda: number): number | undefined {
    const { shifts, gradient, regularizer, tolerance } = this;
    const solve = shifts.factor(lambda);
    if (!solve) return this.#bisect(lambda);
    const s = shiftedStep(solve, gradient, shifts.room[this.#turn]);
    const length = norm(s);
    if (!(length < Infinity)) {
      shifts.pole = lambda;
      return this.#bisect(lambda);
    }
    this.#turn = 1 - this.#turn;
    const target = regularizer.length(lambda);
    this.#best = () => stepOf(gradient, s, lambda);
    if (Math.abs(length - target) <= tolerance * target || (lambda === 0 && length <= target)) return END;
    this.#unit ??= shifts.room[2] ?? new Float64Array(s.length);
    const w = solve(scaled(length > 0 ? 1 / length : 0, s, this.#unit), this.#unit);
    const gap = length / dot(s, w);
    const estimate = regularizer.multiplier(lambda - gap, length * gap);
    const visit = { lambda, solve, s, length, target, w, gap, estimate };
    if (shifts.dear && this.#extrapolates(visit)) return END;
    if (length > target) return this.#tooLong(visit);
    this.#high = lambda;
    if (!(estimate > shifts.pole)) return this.#nearPole(visit);
    this.#best = () => this.#adjust(visit, target);
    return this.#advance(visit);
  }

  /** Follows the step's change with `λ` to an estimate that is near, and says whether it did. */
  #extrapolates(visit: Visit): boolean {
    const { shifts, regularizer, tolerance } = this;
    const { lambda, estimate, w } = visit;
    const change = Math.abs(estimate - lambda) * norm(w);
    // Within the tolerance the step will do as it is, and Newton's step keeps its `λ` of zero.
    const near = tolerance > LOOSE && change > tolerance && change * change <= EXTRAPOLATED * tolerance;
    if (!(near && estimate > Math.max(shifts.pole, 0))) return false;
    this.#best = () => ({ ...this.#adjust(visit, regularizer.length(estimate)), lambda: estimate });
    return true;
  }

  #tooLong(visit: Visit): number | undefined {
    const { regularizer, tolerance } = this;
    const { lambda, length, target, w, estimate } = visit;
    const settled =
      (estimate - lambda) * norm(w) <= tolerance && length <= (1 + 2 * tolerance) * regularizer.length(estimate);
    if (settled && tolerance > LOOSE) return END;
    this.#best = () => this.#adjust(visit, regularizer.length(Math.max(lambda, estimate)));
    if (estimate > lambda && length < this.#lastLength) {
      this.#lastLength = length;
      return this.#advance(visit);
    }
    const nudged = lambda + NUDGE * this.shifts.bounds().norm;
    if (this.#nudged || length < NEARLY * target || !(nudged < this.#high)) return END;
    this.#nudged = true;
    this.#lastLength = Infinity;
    return nudged;
  }

  /** The step is too short, and no smaller `λ` is known to be safe. This may be the hard case. */
  #nearPole(visit: Visit): number | undefined {
    const { shifts, gradient, tolerance } = this;
    const { lambda, solve, s, length, target } = visit;
    const descent = -dot(gradient, s);
    const shiftTerm = lambda * target * target;
    if (shiftTerm <= tolerance * tolerance * descent) return END;
    const [z, curvature] = shifts.leastVector(solve);
    if (lambda > curvature) {
      const tau = completion(s, length, z, target);
      this.#best = () => stepOf(gradient, s, lambda, tau, z, curvature);
      if (tau * tau * curvature <= tolerance * (descent + shiftTerm)) return END;
    }
    shifts.pole = Math.max(shifts.pole, lambda - curvature);
    if (!(shifts.pole > this.#low && shifts.pole === lambda - curvature)) return this.#advance(visit);
    const next = shifts.pole + NEAR_POLE * curvature;
    return next < lambda && next > 0 ? next : this.#advance({ lambda: next, estimate: visit.estimate });
  }

  /** Goes on to the estimate if it lies inside the bracket. */
  #advance({ lambda, estimate }: Pick<Visit, "lambda" | "estimate">): number | undefined {
    if (estimate > this.#low) this.#low = estimate;
    const inside = estimate > this.shifts.pole && estimate >= this.#low && estimate < this.#high;
    return inside ? estimate : this.#bisect(lambda);
  }

  /** Halves the bracket on a logarithmic scale. Once that has closed, only its upper end is left to try. */
  #bisect(last: number): number | undefined {
    const { shifts, regularizer, gradient } = this;
    this.#low = Math.max(this.#low, shifts.pole);
    const low = this.#low;
    if (this.#high === Infinity)
      this.#high = Math.max(regularizer.multiplier(shifts.bounds().shift, norm(gradient)), 2 * low, LEAST_SHIFT);
    const high = this.#high;
    if (high - low <= SAME_SHIFT * high) return last === high ? END : high;
    return low > 0 ? Math.sqrt(low) * Math.sqrt(high) : high / DESCENT;
  }

  /** Where rounding in `B + λI` stops the search short of the root, moves the step along its change with `λ`. */
  #adjust({ s, length, lambda, w, gap }: Visit, target: number): Step {
    const { gradient } = this;
    if (Math.abs(length - target) <= SAME_LENGTH * target) return stepOf(gradient, s, lambda);
    const size = norm(w);
    const tau = completion(s, length, scaled(1 / size, w, w), target);
    const step = Number.isFinite(tau)
      ? stepOf(gradient, s, lambda, tau, w, 1 / (gap * size * size))
      : stepOf(gradient, s, lambda, target / length - 1, s, -dot(gradient, s));
    return { ...step, hardCase: false };
  }
}
