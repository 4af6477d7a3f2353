import { dot, type LinAlg, norm, type Result } from "@arcopt/core";
import { type Runner, unlessInterrupted, type Work } from "../evaluation/work.js";
import { estimatesOf } from "../inference/estimates.js";
import { Freedom } from "../inference/freedom.js";
import type { LeastSquaresResult } from "../inference/results.js";
import type { Solution } from "../inference/solution.js";
import { figure } from "../inference/summary.js";
import { uncertaintyOfFactor, uncertaintyOfMatrix } from "../inference/uncertainty.js";
import type { Model } from "../models/model.js";
import type { Parameters } from "../parameters/parameters.js";
import { diagnose } from "../solving/diagnosis.js";
import { backendOf, type SolverOptions } from "../solving/solve.js";
import { withUndetermined } from "../solving/undetermined.js";
import type { Linearization } from "./linearization.js";
import { minimizeSquares, type SquaresProblem } from "./minimize.js";
import { type LossOptions, robustSpread } from "./robust.js";
import { SumOfSquares } from "./sum-of-squares.js";

export interface Regression extends Omit<SquaresProblem, "model"> {
  modelOf(parameters: Parameters): Model;
  /** Whether the factors are the reciprocals of the true errors, so that the residuals' variance is 1. */
  readonly errorsKnown: boolean;
  readonly notes: readonly string[];
  placeOf(row: number): number;
}

/** A singular value is told from zero once it is this many times the error of the Jacobian. */
const MARGIN = 30;

function uncertaintyOf({ columns, normal }: Linearization, freedom: Freedom, error: number, linalg: LinAlg) {
  const tolerance = (MARGIN * error) ** 2;
  if (normal) return uncertaintyOfMatrix(normal, freedom, tolerance, linalg);
  return uncertaintyOfFactor(columns, freedom, tolerance);
}

/** A probe should move the residuals by at least this many roundings, so that a true slope cannot fail to show. */
const VISIBLE = 1e3;

/** How far each parameter must move to shift the residuals by the size of one of them. */
function reachOf({ x, f }: Result, squares: SumOfSquares, { columns }: Linearization): (j: number) => number {
  const shift = Math.max(Math.sqrt((2 * f) / squares.model.rows), VISIBLE * squares.rounding(x, columns));
  return (j) => shift / norm(columns[j]);
}

/** The log-likelihood of normal errors, at the best variance unless that is known. */
function logLikelihoodOf({ factors, hasWeights, errorsKnown }: Regression, sumOfSquares: number): number {
  const rows = factors.length;
  let logFactors = 0;
  for (let i = 0; hasWeights && i < rows; i++) logFactors += Math.log(factors[i]);
  const deviance = errorsKnown ? sumOfSquares : rows * (1 + Math.log(sumOfSquares / rows));
  return logFactors - (deviance + rows * Math.log(2 * Math.PI)) / 2;
}

/** Minimizes the residuals, and works out the statistics of the estimates. */
export function* regress(
  problem: Regression,
  parameters: Parameters,
  options: LossOptions & SolverOptions,
  runner: Runner,
): Work<{ report: LeastSquaresResult; solution: Solution; fitted: Float64Array }> {
  const { errorsKnown } = problem;
  const model = problem.modelOf(parameters);
  const outcome = yield* minimizeSquares({ ...problem, model }, parameters, options);
  const { squares, fitted, residuals, weighted } = outcome;
  const diagnosed = yield* diagnose(outcome.result, squares, problem.placeOf);
  const { target } = squares;
  const { robust } = target;
  const plain = robust ? new SumOfSquares(model, parameters, { ...target, robust: undefined }) : squares;
  const linearization = yield* unlessInterrupted(plain.linearize(diagnosed.x));
  const result = linearization
    ? yield* withUndetermined(diagnosed, squares, reachOf(diagnosed, plain, linearization))
    : diagnosed;
  const freedom = new Freedom(result, parameters);
  const uncertainty = linearization && uncertaintyOf(linearization, freedom, model.errors[0], backendOf(options));
  const rank = uncertainty?.rank ?? freedom.directions.length;
  const degreesOfFreedom = model.rows - rank;
  const residualSumOfSquares = dot(weighted, weighted);
  const meanSquare = degreesOfFreedom > 0 ? residualSumOfSquares / degreesOfFreedom : NaN;
  const residualStandardError = Math.sqrt(meanSquare);
  const { variance, curvature } = robust
    ? robustSpread(robust, weighted, rank)
    : { variance: errorsKnown ? 1 : meanSquare, curvature: 1 };
  const solution: Solution = {
    result,
    parameters,
    freedom,
    uncertainty,
    variance,
    degrees: errorsKnown && !robust ? Infinity : degreesOfFreedom,
    dispersion: variance * curvature,
    rounding: linearization ? plain.rounding(result.x, linearization.columns) * Math.sqrt(2 * result.f) : 0,
    criterionOf: (others) => new SumOfSquares(problem.modelOf(others), others, target),
    linalg: options.linalg,
    runner,
  };
  const spread = errorsKnown
    ? `Chi-square ${figure(residualSumOfSquares)}`
    : `Residual standard error ${figure(residualStandardError, 4)}`;
  const estimates = estimatesOf(solution, {
    logLikelihood: robust ? NaN : logLikelihoodOf(problem, residualSumOfSquares),
    parameterCount: rank + freedom.held + (errorsKnown ? 0 : 1),
    observations: model.rows,
    notes: [
      `${spread} on ${degreesOfFreedom} degree${degreesOfFreedom === 1 ? "" : "s"} of freedom.`,
      ...(robust ? [`Robust loss ${options.loss} with scale ${Number(robust.scale.toPrecision(6))}.`] : []),
      ...problem.notes,
    ],
  });
  const statistics = { residuals, residualSumOfSquares, residualStandardError, degreesOfFreedom, errorsKnown };
  return { report: Object.assign(estimates, statistics, robust && { lossScale: robust.scale }), solution, fitted };
}
