// The part of a result that all fits share.
import { checkOptions } from "@arcopt/core";
import type { Data } from "../data/table.js";
import { BAND_RULES, bandsOf, curveOf } from "./bands.js";
import { derive } from "./derive.js";
import { criticalValue, twoSidedP } from "./distributions.js";
import { flagOf } from "./flags.js";
import { withMethods } from "./methods.js";
import { profileIntervals } from "./profile.js";
import type { BandOptions, Estimates, Flag, Intervals } from "./results.js";
import type { Solution } from "./solution.js";
import { summarize } from "./summary.js";

export interface Statistics extends Pick<Estimates, "logLikelihood" | "parameterCount" | "observations"> {
  /** Lines for the foot of the summary. */
  readonly notes: readonly string[];
}

const NO_ERRORS = "There are no standard errors, because the derivatives at the estimates cannot be trusted.";

function flagsByName(names: readonly string[], flags: readonly (Flag | undefined)[]): Estimates["flags"] {
  const flagged = Object.fromEntries(names.flatMap((name, i) => (flags[i] ? [[name, flags[i]]] : [])));
  // Otherwise a parameter named "constructor" would seem to have a flag, which it inherits.
  return names.some((name) => name in {}) ? Object.setPrototypeOf(flagged, null) : flagged;
}

export function estimatesOf(solution: Solution, { notes, ...counts }: Statistics): Estimates {
  const { result, parameters, uncertainty, variance, degrees, runner } = solution;
  const { x, converged, status, message, iterations, evaluations, trace } = result;
  const { logLikelihood, parameterCount, observations } = counts;
  const { names, free } = parameters;
  const places = names.map((name) => free.indexOf(name));
  const flags = places.map((j) => (j < 0 ? "fixed" : flagOf(solution, j)));
  const covariance = places.map((first, i) =>
    places.map((second, j) => {
      if (first < 0 || second < 0) return 0;
      return flags[i] || flags[j] || !uncertainty ? NaN : variance * uncertainty.inverse(first, second);
    }),
  );
  const byName = <T>(value: (i: number) => T) => Object.fromEntries(names.map((name, i) => [name, value(i)]));
  const named = parameters.named(x);
  const values = names.map((name) => named[name]);
  const errors = covariance.map((row, i) => Math.sqrt(row[i]));
  const doubt = converged && !uncertainty ? [NO_ERRORS] : [];
  const numbers = {
    names: [...names],
    parameters: named,
    start: parameters.named(parameters.start),
    standardErrors: byName((i) => errors[i]),
    pValues: byName((i) => (flags[i] ? NaN : twoSidedP(values[i] / errors[i], degrees))),
    covariance,
    correlation: covariance.map((row, i) => row.map((entry, j) => entry / Math.sqrt(row[i] * covariance[j][j]))),
    flags: flagsByName(names, flags),
    activeConstraints: [...solution.freedom.active],
    ...counts,
    aic: 2 * parameterCount - 2 * logLikelihood,
    bic: Math.log(observations) * parameterCount - 2 * logLikelihood,
    converged,
    status,
    message: [message, ...doubt].join(" "),
    iterations,
    evaluations,
    ...(trace && { trace }),
  };
  const confidenceIntervals = (level = 0.95): Intervals => {
    const critical = criticalValue(level, degrees);
    return byName((i) => [values[i] - critical * errors[i], values[i] + critical * errors[i]]);
  };
  function* bands(data: Data, options: BandOptions) {
    const { curve, level } = checkOptions("bands", options ?? {}, BAND_RULES);
    return yield* bandsOf(solution, yield* curveOf(solution, curve, data), data, level);
  }
  // The table is made from a copy, as leastSquares may turn some of the numbers into arrays.
  const summarized = { ...numbers, confidenceIntervals };
  return withMethods(numbers, {
    confidenceIntervals,
    profileIntervals: (level = 0.95) => runner.run(profileIntervals(solution, level)),
    derive: (quantity: Parameters<Estimates["derive"]>[0]) => derive(solution, quantity),
    bands: (data: Data, options: BandOptions) => runner.run(bands(data, options)),
    summary: () => summarize(summarized, [...notes, ...doubt]),
  }) as Estimates;
}
