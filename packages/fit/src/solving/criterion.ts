import type { Options } from "@arcopt/core";
import type { Work } from "../evaluation/work.js";
import type { Model } from "../models/model.js";
import type { Parameters } from "../parameters/parameters.js";

/** What a fit minimizes, as a function of the free parameters: half a sum of squares, or a negative log-likelihood. */
export interface Criterion {
  readonly model: Model;
  readonly parameters: Parameters;
  f(x: Float64Array): Work<number>;
  gradient(x: Float64Array): Work<ArrayLike<number>>;
  hessian(x: Float64Array): Work<Float64Array>;
  /** The parts of the solver that suit it. They serve one run. */
  parts(): Work<Partial<Options>>;
}

/** Gives the criterion for any choice of the parameters that are held, so that a fit can be done again. */
export type CriterionOf = (parameters: Parameters) => Criterion;
