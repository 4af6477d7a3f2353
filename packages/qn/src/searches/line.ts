// The seam between the line-search strategy and the searches.
import { checkOptions, is, type Task } from "@arcopt/core";

/** The objective at one length along the line. */
export interface Sample {
  readonly length: number;
  /** Infinity outside the objective's domain. */
  readonly f: number;
  /** The derivative by the length; NaN outside the domain. */
  readonly slope: number;
}

/** The objective along a direction of descent, on which every point lies in the run's domain. */
export interface Line {
  /** At length 0. */
  readonly origin: Sample;
  /** The change of `f` that rounding alone can make. */
  readonly noise: number;
  /** Evaluates `f`, and the gradient if that is finite. */
  sample(length: number): Task<Sample>;
}

export interface LineSearch {
  readonly name: string;
  /** Starts at the length `first`. Returns the sample to move to, or `undefined` if it found none. */
  search(line: Line, first: number): Task<Sample | undefined>;
}

export interface WolfeOptions {
  /** `c₁`: `f` must fall by this fraction of what the first slope promises. Default 1e-4. */
  decrease?: number;
  /** `c₂`: the slope's size must fall to this fraction. Default 0.9. */
  curvature?: number;
  /** The longest multiple of the direction. A step this long need only decrease `f`. Default 1e10. */
  maxLength?: number;
  /** The most trials of one search. Default 20. */
  maxEvaluations?: number;
}

/** The strong Wolfe conditions, with the limits of a search. */
export function wolfeConditions(owner: string, options: WolfeOptions) {
  checkOptions(owner, options, {
    decrease: is.fraction,
    curvature: is.fraction,
    maxLength: is.positive,
    maxEvaluations: is.positiveCount,
  });
  const { decrease = 1e-4, curvature = 0.9, maxLength = 1e10, maxEvaluations = 20 } = options;
  if (decrease >= curvature) throw new RangeError(`${owner}: decrease must be less than curvature.`);
  return {
    decrease,
    maxLength,
    maxEvaluations,
    decreases: ({ origin, noise }: Line, { length, f }: Sample): boolean =>
      f <= origin.f + decrease * length * origin.slope + noise,
    /** Whether the slope has flattened, or still falls at the longest step. */
    settles: ({ origin }: Line, { length, slope }: Sample): boolean =>
      Math.abs(slope) <= -curvature * origin.slope || (length === maxLength && slope < 0),
  };
}
