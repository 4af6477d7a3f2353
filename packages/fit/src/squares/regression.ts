import { dot, is } from "@arcopt/core";
import { type Estimates, estimatesOf, insideBounds, Uncertainty } from "../inference/estimates.js";
import { figure } from "../inference/summary.js";
import { valuesOf } from "../models/model.js";
import type { Parameters } from "../parameters/parameters.js";
import { diagnose } from "../solving/diagnosis.js";
import { type SolverOptions, solve } from "../solving/solve.js";
import { gaussNewton } from "./gauss-newton.js";
import { type LossName, ROBUST_LOSSES } from "./losses.js";
import { type Residuals, SumOfSquares } from "./sum-of-squares.js";
import { unitSpectrum } from "./svd.js";

export interface LossOptions {
  /** Default `"squared"`. The others are robust: they limit the pull of outliers. */
  loss?: LossName;
  /** The size of a weighted residual from which a robust loss treats it as an outlier. Default 1. */
  lossScale?: number;
}

export const LOSS_RULES = { loss: is.oneOf("squared", ...Object.keys(ROBUST_LOSSES)), lossScale: is.positive };

/** The result of least squares. */
export interface LeastSquaresResult<Name extends string = string> extends Estimates<Name> {
  /** Without weights. */
  residuals: Float64Array;
  /** With weights; χ² if the errors are known. */
  residualSumOfSquares: number;
  residualStandardError: number;
  /** Rows, less the number of parameters that they determine. */
  degreesOfFreedom: number;
}

export interface Regression extends Omit<Residuals, "robust"> {
  /** Whether the factors are the reciprocals of the true errors, so that the residuals' variance is 1. */
  readonly errorsKnown: boolean;
  readonly notes: readonly string[];
  placeOf(row: number): number;
}

function robustLoss({ loss = "squared", lossScale }: LossOptions): Residuals["robust"] {
  if (loss !== "squared") return { loss: ROBUST_LOSSES[loss], scale: lossScale ?? 1 };
  if (lossScale !== undefined) throw new TypeError('lossScale needs a robust loss, such as loss: "huber".');
  return undefined;
}

/** Minimizes the residuals, and reports them as `response − model`. */
export function regress(
  problem: Regression,
  parameters: Parameters,
  options: LossOptions & SolverOptions,
): LeastSquaresResult {
  const { model, response, factors, errorsKnown } = problem;
  const robust = robustLoss(options);
  const n = parameters.free.length;
  const objective = new SumOfSquares({ ...problem, robust }, n);
  const parts = gaussNewton(objective, parameters, model.errors[0]);
  const result = diagnose(solve(objective, parameters, options, parts), { ...problem, objective, parameters });
  const { x } = result;

  const residuals = valuesOf(model, x);
  const weighted = new Float64Array(model.rows);
  let logFactors = 0;
  for (let i = 0; i < model.rows; i++) {
    residuals[i] = response[i] - residuals[i];
    weighted[i] = factors[i] * residuals[i];
    if (factors[i] !== 1) logFactors += Math.log(factors[i]);
  }
  const inside = insideBounds(x, parameters);
  const { columns } = (robust ? new SumOfSquares(problem, n) : objective).linearize(x);
  const uncertainty = uncertaintyOf(
    inside.map((j) => columns[j]),
    inside,
    model.errors[0],
  );
  const rank = uncertainty?.rank ?? inside.length;
  const degreesOfFreedom = model.rows - rank;
  const residualSumOfSquares = dot(weighted, weighted);
  const meanSquare = degreesOfFreedom > 0 ? residualSumOfSquares / degreesOfFreedom : NaN;
  const isVarianceKnown = errorsKnown && !robust;
  const deviance = errorsKnown ? residualSumOfSquares : model.rows * (1 + Math.log(residualSumOfSquares / model.rows));
  const spread = errorsKnown
    ? `Chi-square ${figure(residualSumOfSquares)}`
    : `Residual standard error ${figure(Math.sqrt(meanSquare), 4)}`;
  const estimates = estimatesOf(result, parameters, {
    uncertainty,
    variance: robust ? robustVariance(robust, weighted, rank) : isVarianceKnown ? 1 : meanSquare,
    degrees: isVarianceKnown ? Infinity : degreesOfFreedom,
    logLikelihood: robust ? NaN : logFactors - (deviance + model.rows * Math.log(2 * Math.PI)) / 2,
    estimated: errorsKnown ? rank : rank + 1,
    notes: [
      `${spread} on ${degreesOfFreedom} degree${degreesOfFreedom === 1 ? "" : "s"} of freedom.`,
      ...(robust ? [`Robust loss ${options.loss} with scale ${robust.scale}.`] : []),
      ...problem.notes,
    ],
  });
  return {
    ...estimates,
    residuals,
    residualSumOfSquares,
    residualStandardError: Math.sqrt(meanSquare),
    degreesOfFreedom,
  };
}

function uncertaintyOf(columns: Float64Array[], inside: number[], error: number): Uncertainty | undefined {
  if (!columns.every((column) => column.every(Number.isFinite))) return undefined;
  return new Uncertainty({ ...unitSpectrum(columns), inside, tolerance: (30 * error) ** 2 });
}

/** What stands for σ² in the covariance of an M-estimate (Huber, Robust Statistics, 1981, section 7.6). */
function robustVariance(
  { loss, scale }: NonNullable<Residuals["robust"]>,
  residuals: Float64Array,
  rank: number,
): number {
  const rows = residuals.length;
  const mean = (term: (z: number) => number) =>
    residuals.reduce((sum, residual) => sum + term(residual / scale), 0) / rows;
  const slope = mean(loss.curvature);
  if (!(slope > 0 && rows > rank)) return NaN;
  const correction = 1 + (rank / rows) * mean((z) => (loss.curvature(z) / slope - 1) ** 2);
  return ((correction * scale) / slope) ** 2 * mean((z) => (z * loss.weight(z)) ** 2) * (rows / (rows - rank));
}
