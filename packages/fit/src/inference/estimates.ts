import { checkValue, type Eigendecomposition, is, type Result } from "@arcopt/core";
import type { Named, Parameters } from "../parameters/parameters.js";
import { criticalValue } from "./student.js";
import { summarize } from "./summary.js";

/** Why a parameter has no standard error. */
export type Flag = "fixed" | "at-lower-bound" | "at-upper-bound" | "not-identifiable";

/** What every fit reports. */
export interface Estimates<Name extends string = string>
  extends Pick<Result, "converged" | "status" | "message" | "iterations" | "evaluations" | "trace"> {
  /** In the order of `start`, then of `fixed`. */
  names: Name[];
  parameters: Named<Name>;
  /** NaN for a flagged parameter, or 0 if it is fixed. */
  standardErrors: Named<Name>;
  /** Rows and columns in the order of `names`. */
  covariance: number[][];
  flags: Partial<Record<Name, Flag>>;
  /** NaN under a robust loss. */
  logLikelihood: number;
  aic: number;
  /** Wald intervals, by default at the level 0.95. */
  confidenceIntervals(level?: number): Record<Name, [lower: number, upper: number]>;
  /** A table of the estimates, to print. */
  summary(): string;
}

/** The information matrix of the parameters `inside` their bounds, as the spectrum of `information[j][k] / (scale[j]·scale[k])`. */
export interface Information extends Eigendecomposition {
  readonly inside: readonly number[];
  readonly scale: ArrayLike<number>;
  /** An eigenvalue below this fraction of the largest cannot be told from zero. */
  readonly tolerance: number;
}

/** What the data say of the free parameters. */
export class Uncertainty {
  /** How many directions the data determine. */
  readonly rank: number;
  private readonly lost: number;

  constructor(private readonly information: Information) {
    const { values, tolerance } = information;
    this.rank = values.filter((value) => value > tolerance * Math.max(0, ...values)).length;
    this.lost = values.length - this.rank;
  }

  /** Whether the parameter takes part in a direction that leaves the fit as it is. */
  isUnidentified(index: number): boolean {
    const { inside, values, vectors, tolerance } = this.information;
    const j = inside.indexOf(index);
    const threshold = Math.max(1e-6, Math.sqrt(tolerance));
    return values.subarray(0, this.lost).some((_, k) => Math.abs(vectors[k * inside.length + j]) > threshold);
  }

  /** An entry of the pseudo-inverse. Between identifiable parameters it is that of any generalized inverse. */
  inverse(first: number, second: number): number {
    const { inside, values, vectors, scale } = this.information;
    const [n, i, j] = [inside.length, inside.indexOf(first), inside.indexOf(second)];
    let sum = 0;
    for (let k = this.lost; k < n; k++) sum += (vectors[k * n + i] * vectors[k * n + j]) / values[k];
    return sum / scale[i] / scale[j];
  }
}

/** The indices of the free parameters that are not on a bound. */
export function insideBounds(x: Float64Array, { lower, upper }: Parameters): number[] {
  return [...x.keys()].filter((j) => x[j] > lower[j] && x[j] < upper[j]);
}

export interface Statistics {
  /** Undefined if the derivatives are not finite. */
  readonly uncertainty: Uncertainty | undefined;
  /** The covariance is this times the inverse of the information. */
  readonly variance: number;
  /** Of the t distribution behind the intervals; Infinity if the variance is known. */
  readonly degrees: number;
  readonly logLikelihood: number;
  /** The number of parameters that AIC counts. */
  readonly estimated: number;
  /** Lines for the foot of the summary. */
  readonly notes: readonly string[];
}

export function estimatesOf(result: Result, parameters: Parameters, statistics: Statistics): Estimates {
  const { x, converged, status, message, iterations, evaluations, trace } = result;
  const { uncertainty, variance, degrees, logLikelihood, estimated, notes } = statistics;
  const { names, free, lower, upper } = parameters;
  const places = names.map((name) => free.indexOf(name));
  const flags = places.map((j): Flag | undefined => {
    if (j < 0) return "fixed";
    if (x[j] === lower[j]) return "at-lower-bound";
    if (x[j] === upper[j]) return "at-upper-bound";
    return uncertainty?.isUnidentified(j) ? "not-identifiable" : undefined;
  });
  const covariance = places.map((first, i) =>
    places.map((second, j) => {
      if (first < 0 || second < 0) return 0;
      return flags[i] || flags[j] || !uncertainty ? NaN : variance * uncertainty.inverse(first, second);
    }),
  );
  const byName = <T>(value: (i: number) => T) => Object.fromEntries(names.map((name, i) => [name, value(i)]));
  const values = parameters.named(x);
  const errors = covariance.map((row, i) => Math.sqrt(row[i]));
  const estimates: Estimates = {
    names: [...names],
    parameters: parameters.named(x),
    standardErrors: byName((i) => errors[i]),
    covariance,
    flags: Object.fromEntries(Object.entries(byName((i) => flags[i])).filter(([, flag]) => flag)),
    logLikelihood,
    aic: 2 * estimated - 2 * logLikelihood,
    converged,
    status,
    message,
    iterations,
    evaluations,
    ...(trace && { trace }),
    confidenceIntervals(level = 0.95) {
      checkValue("level", level, is.fraction);
      const critical = criticalValue(level, degrees);
      return byName((i) => [values[names[i]] - critical * errors[i], values[names[i]] + critical * errors[i]]);
    },
    summary: () => summarize(estimates, notes),
  };
  return estimates;
}
