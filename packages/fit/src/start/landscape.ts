import { clamp, type Parameters } from "../parameters/parameters.js";
import type { Shape } from "./shape.js";

/** Values of the unknowns, and how badly they fit. */
export interface Candidate {
  readonly values: Float64Array;
  /** Infinity where the model is not finite. */
  readonly misfit: number;
  /** The free parameters. */
  readonly x: Float64Array;
}

/** What the search explores: a sum of squares or a likelihood, on a sample of the rows. */
export interface Landscape {
  readonly shape: Shape;
  readonly rows: number;
  /** The unknowns that `score` solves for, so that they need not be drawn. */
  readonly linear: readonly number[];
  readonly response?: Float64Array;
  /** A difference of misfit that is mere rounding. */
  readonly rounding: number;
  /** How many passes over the rows it has made. */
  readonly passes: number;
  score(values: Float64Array): Candidate;
  /** Runs the solver from a candidate, far enough to tell one optimum from another. */
  descend(from: Candidate): Candidate;
}

/** The free parameters that the values of the unknowns stand for. */
export function pointOf({ unknowns }: Shape, { start, lower, upper }: Parameters, values: Float64Array): Float64Array {
  const x = start.slice();
  for (const [k, { places }] of unknowns.entries()) {
    for (const j of places) x[j] = clamp(values[k], { lower: lower[j], upper: upper[j] });
  }
  return x;
}
