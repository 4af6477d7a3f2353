// What the fits return. `Name` is the parameters that the caller named, and `Key` adds any that a formula brought.
import type { Result } from "@arcopt/core";
import type { Data, PerRow } from "../data/table.js";
import type { RowFunction } from "../models/function-term.js";
import type { Named } from "../parameters/parameters.js";

/** Why a parameter has no standard error. */
export type Flag = "fixed" | "at-lower-bound" | "at-upper-bound" | "not-identifiable" | "infinite" | "constrained";

/** The names of a formula's parameters, of which the compiler knows only those that the caller gave. */
export type AnyName<Name extends string> = Name | (string & {});

export type Intervals<Name extends string = string> = Record<Name, [lower: number, upper: number]>;

export interface BandOptions<Name extends string = string> {
  /** Default 0.95. */
  level?: number;
  /** What the band is drawn around: an expression or a function in the parameters and the columns of the new data. */
  curve: string | RowFunction<Name>;
}

export interface FitBandOptions<Name extends string = string> extends Partial<BandOptions<Name>> {
  /** A `"confidence"` band, the default, is for the curve itself. A `"prediction"` band is for a new measurement. */
  kind?: "confidence" | "prediction";
  /** For a prediction band, the weights or the known errors of the new rows. By default as they were given to the fit. */
  weights?: PerRow;
  errors?: PerRow;
}

/** One value of each for every row, which is NaN where an input is missing. */
export interface Bands {
  fitted: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
}

export interface Derived {
  estimate: number;
  standardError: number;
}

/** What every fit reports. The methods are not enumerable, so a copy of the result has the numbers alone. */
export interface Estimates<Name extends string = string, Key extends string = Name>
  extends Pick<Result, "converged" | "status" | "message" | "iterations" | "evaluations" | "trace"> {
  /** In the order of `start`, then of `fixed`, then of the formula. */
  names: Name[];
  parameters: Named<Key>;
  /** Where the solver began, with the values that were searched for. */
  start: Named<Key>;
  /** NaN for a flagged parameter, or 0 if it is fixed. */
  standardErrors: Named<Key>;
  /** Two-sided, for the hypothesis that the parameter is zero. NaN for a flagged parameter. */
  pValues: Named<Key>;
  /** Rows and columns in the order of `names`. */
  covariance: number[][];
  correlation: number[][];
  flags: Partial<Record<Key, Flag>>;
  /** The text of each constraint that holds the estimates. */
  activeConstraints: string[];
  /** NaN under a robust loss. */
  logLikelihood: number;
  aic: number;
  bic: number;
  /** The number of parameters that AIC and BIC count, with the variance of the errors if that is estimated. */
  parameterCount: number;
  /** The size of the sample, as BIC counts it. */
  observations: number;
  /** Wald intervals, by default at the level 0.95. */
  confidenceIntervals(level?: number): Intervals<Key>;
  /** Intervals found by fitting again with each parameter held. An end that does not exist is the bound, or infinite. */
  profileIntervals(level?: number): Intervals<Key>;
  /** A quantity computed from the parameters, such as `"log(2) / k"`, with its standard error. */
  derive(quantity: string | ((parameters: Readonly<Named<Key>>) => number)): Derived;
  /** A curve in each row of `data`, with the limits of its confidence band. */
  bands(data: Data, options: BandOptions<Key>): Bands;
  /** A table of the estimates, to print. */
  summary(): string;
}

/** The result of least squares. */
export interface LeastSquaresResult<Name extends string = string, Key extends string = Name>
  extends Estimates<Name, Key> {
  /** Without weights. */
  residuals: Float64Array;
  /** With weights; χ² if the errors are known. */
  residualSumOfSquares: number;
  residualStandardError: number;
  /** Rows, less the number of parameters that they determine. */
  degreesOfFreedom: number;
  /** Whether the size of the errors was given, and so was not estimated from the residuals. */
  errorsKnown: boolean;
  /** The scale of the loss, if that is robust. */
  lossScale?: number;
}

export interface FitResult<Name extends string = string, Key extends string = Name>
  extends LeastSquaresResult<Name, Key> {
  /** The model's value in each row that took part. With `residuals` it adds up to the response. */
  fitted: Float64Array;
  /** The rows that took no part, counting from 0. */
  omitted: number[];
  /** The share of the response's weighted variation about its mean that the model accounts for. */
  rSquared: number;
  /** The columns that the model reads, and that `predict` needs. */
  predictors: string[];
  /** The levels of each predictor that is a category. */
  levels: Record<string, string[]>;
  /** The right side of the model in each row of `data`, which needs no response. It is NaN where an input is missing. */
  predict(data: Data): Float64Array;
  /** The same values, with the limits of a band around them. */
  bands(data: Data, options?: FitBandOptions<Key>): Bands;
}

export interface LikelihoodResult<Name extends string = string, Key extends string = Name>
  extends Estimates<Name, Key> {
  /** The rows that took no part, counting from 0. */
  omitted: number[];
}
