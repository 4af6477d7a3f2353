import { describe } from "@arcopt/core";
import { chiSquareTail, fTail } from "./distributions.js";
import type { Estimates, FitResult } from "./results.js";

/** The numbers of a result that a comparison needs, so that a copy serves as well as the original. */
export type Comparable = Pick<Estimates, "converged" | "logLikelihood" | "parameterCount" | "observations"> &
  Partial<Pick<FitResult, "residualSumOfSquares" | "errorsKnown" | "fitted" | "residuals" | "omitted">>;

export interface Comparison {
  /** `"F"` where the variance of the errors was estimated from the residuals. */
  test: "F" | "likelihood-ratio";
  /** F, or twice the gain in log-likelihood. */
  statistic: number;
  /** How many more parameters the larger model has. */
  degreesOfFreedom: number;
  /** The chance of so large a gain if the smaller model is true. */
  pValue: number;
}

/** The larger model may fit worse by this much in log-likelihood, as each fit stops a little short of its optimum. */
const SLACK = 1e-6;
/** Responses are rebuilt as fitted value plus residual, which rounds them by far less than this. */
const ROUNDING = 1e-9;

/** Tests whether the larger of two nested models, fitted to the same data, fits significantly better. */
export function compareFits(smaller: Comparable, larger: Comparable): Comparison {
  checkFit("smaller", smaller);
  checkFit("larger", larger);
  checkSameData(smaller, larger);
  const degreesOfFreedom = larger.parameterCount - smaller.parameterCount;
  if (degreesOfFreedom <= 0) {
    throw new RangeError(
      `compareFits takes the smaller model first, but the fits count ${smaller.parameterCount} and ` +
        `${larger.parameterCount} parameters. To compare models that are not nested, use aic or bic.`,
    );
  }
  const gain = larger.logLikelihood - smaller.logLikelihood;
  if (gain < -SLACK * Math.max(1, Math.abs(larger.logLikelihood))) {
    throw new RangeError("The larger model fits worse. Either it is at a local optimum, or the models are not nested.");
  }
  const [before, after] = [smaller.residualSumOfSquares, larger.residualSumOfSquares];
  if (before === undefined || after === undefined || larger.errorsKnown) {
    const statistic = Math.max(0, 2 * gain);
    return {
      test: "likelihood-ratio",
      statistic,
      degreesOfFreedom,
      pValue: chiSquareTail(statistic, degreesOfFreedom),
    };
  }
  // One of the parameters that are counted is the variance, which takes no degree of freedom from the residuals.
  const remaining = larger.observations - (larger.parameterCount - 1);
  const statistic = remaining > 0 ? Math.max(0, before - after) / degreesOfFreedom / (after / remaining) : NaN;
  return { test: "F", statistic, degreesOfFreedom, pValue: fTail(statistic, degreesOfFreedom, remaining) };
}

function checkFit(name: string, fit: Comparable): void {
  if (typeof fit?.parameterCount !== "number") {
    throw new TypeError(`compareFits: ${name} must be the result of a fit, not ${describe(fit)}.`);
  }
  if (!fit.converged) throw new RangeError(`compareFits: the ${name} fit has not converged.`);
  if (typeof fit.logLikelihood !== "number" || Number.isNaN(fit.logLikelihood)) {
    throw new RangeError(`compareFits: the ${name} fit has a robust loss, so it has no likelihood to compare.`);
  }
}

function checkSameData(first: Comparable, second: Comparable): void {
  const refuse = (cause: string) => {
    throw new RangeError(`compareFits needs two fits to the same data, but ${cause}.`);
  };
  if (Math.abs(first.observations - second.observations) > 0) {
    refuse(`they have ${first.observations} and ${second.observations} observations`);
  }
  if (first.omitted && second.omitted && `${first.omitted}` !== `${second.omitted}`) refuse("they omit different rows");
  if (Boolean(first.errorsKnown) !== Boolean(second.errorsKnown)) refuse("only one has known errors");
  const [a, b, r, s] = [first.fitted, second.fitted, first.residuals, second.residuals];
  const size = (...terms: number[]) => Math.max(...terms.map(Math.abs));
  if (a && b && r && s && a.some((_, i) => Math.abs(a[i] + r[i] - b[i] - s[i]) > ROUNDING * size(a[i], r[i], b[i]))) {
    refuse("their responses differ");
  }
}
