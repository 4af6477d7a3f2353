import type { LinAlg, Result } from "@arcopt/core";
import type { Runner } from "../evaluation/work.js";
import type { Parameters } from "../parameters/parameters.js";
import type { CriterionOf } from "../solving/criterion.js";
import type { Freedom } from "./freedom.js";
import type { Uncertainty } from "./uncertainty.js";

/** A finished fit, with all that inference needs. Least squares and likelihoods differ only in how they fill it in. */
export interface Solution {
  readonly result: Result;
  readonly parameters: Parameters;
  readonly freedom: Freedom;
  /** Undefined if the derivatives are not finite. */
  readonly uncertainty: Uncertainty | undefined;
  /** The covariance is this times the inverse of the information. */
  readonly variance: number;
  /** Of the t distribution behind the intervals; Infinity if the variance is known. */
  readonly degrees: number;
  /** Moving a parameter by one standard error, and fitting the others, raises the criterion by half of this. */
  readonly dispersion: number;
  /** The change of the criterion that rounding alone can make. */
  readonly rounding: number;
  readonly criterionOf: CriterionOf;
  readonly linalg: LinAlg | undefined;
  readonly runner: Runner;
}
