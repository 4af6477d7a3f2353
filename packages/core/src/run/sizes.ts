// The sizes of the variables, by which steps are called long or short.
import { norm } from "../algebra/vector.js";

/** A start this near zero says nothing about its variable's size. */
export const VANISHING = 1e-30;

/** Differences tell a size only roughly, so they overrule the start only if the two differ by this factor. */
const MISLEADING = 1e3;

/** A variable is taken to vary on a scale of at most this many times the way that it has come. */
const TRAVELS = 100;

/** How a part measures steps. */
export interface Measures {
  /** The caller's typical size of each variable. */
  readonly scale?: Float64Array;
  /** The size of variable `i` at `value`: at least its `scale`, or else its size at the start, up to 1. */
  size(i: number, value: number): number;
  /** The largest component of `step`, each relative to its variable's size, which without `scale` is at least `floor`. */
  relativeLength(step: Float64Array, floor?: number): number;
}

function typicalOf(x0: Float64Array): Float64Array {
  const typical = new Float64Array(x0.length);
  for (let i = 0; i < x0.length; i++) {
    const size = Math.abs(x0[i]);
    typical[i] = size > VANISHING && size < 1 ? size : 1;
  }
  return typical;
}

export class Sizes {
  /** The least size of each variable. A domain may correct it. */
  readonly typical: Float64Array;
  readonly #start: Float64Array;

  constructor(
    x0: Float64Array,
    readonly scale?: Float64Array,
  ) {
    this.#start = x0.slice();
    this.typical = scale ?? typicalOf(x0);
  }

  /** Takes the size that differences have found for a variable, if its start was misleading. The caller's scale stays. */
  correct(i: number, value: number, found: number): void {
    const ratio = found / this.of(i, value);
    if (!this.scale && found > 0 && (ratio > MISLEADING || ratio < 1 / MISLEADING))
      this.typical[i] = ratio > 1 ? found : Math.min(found * MISLEADING ** (2 / 3), this.typical[i]);
  }

  /**
   * The size by which a gradient is differenced. A variable far from its zero may vary on a much smaller scale, of which
   * the way that it has come is the only sign. The step balances that scale against the rounding of the variable.
   */
  forDifference(i: number, value: number): number {
    const size = this.of(i, value);
    const span = Math.max(this.typical[i], TRAVELS * Math.abs(value - this.#start[i]));
    return span < size ? Math.sqrt(span) * Math.sqrt(size) : size;
  }

  of(i: number, value: number): number {
    return Math.max(Math.abs(value), this.typical[i]);
  }

  /** The size of every variable at `x`. */
  at(x: Float64Array): Float64Array {
    const sizes = this.typical.slice();
    for (let i = 0; i < x.length; i++) if (Math.abs(x[i]) > sizes[i]) sizes[i] = Math.abs(x[i]);
    return sizes;
  }

  /** The largest component of a step from `x`, each relative to its variable's size. */
  relativeLength(x: Float64Array, step: Float64Array, floor = 0): number {
    const least = this.scale ? 0 : floor;
    let largest = 0;
    for (let i = 0, { typical } = this; i < x.length; i++) {
      const length = Math.abs(step[i]);
      // Few entries pass these tests, which spares most of the divisions.
      if (length <= largest * Math.abs(x[i]) || length <= largest * typical[i]) continue;
      largest = Math.max(largest, length / Math.max(this.of(i, x[i]), least));
    }
    return largest;
  }

  /** The relative length of the step from `x` to `other`. */
  relativeDistance(x: Float64Array, other: Float64Array): number {
    const { typical } = this;
    let largest = 0;
    for (let i = 0; i < x.length; i++) {
      const value = x[i];
      const distance = Math.abs(other[i] - value);
      // Few entries pass both tests, which spares most of the divisions.
      if (distance > largest * Math.abs(value) && distance > largest * typical[i])
        largest = distance / this.of(i, value);
    }
    return largest;
  }
}

/** The length of a step from `x` that no curvature has shaped yet, in units of `scale`. */
export function firstRadius(x: Float64Array, scale?: Float64Array): number {
  return Math.max(1, norm(scale ? x.map((value, i) => value / scale[i]) : x));
}
