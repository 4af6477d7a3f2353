import { dot, type LinAlg, type Result } from "@arcopt/core";
import { type Runner, unlessInterrupted, type Work } from "../evaluation/work.js";
import { estimatesOf } from "../inference/estimates.js";
import { Freedom } from "../inference/freedom.js";
import type { LeastSquaresResult } from "../inference/results.js";
import type { Solution } from "../inference/solution.js";
import { figure } from "../inference/summary.js";
import { uncertaintyOfFactor, uncertaintyOfMatrix } from "../inference/uncertainty.js";
import { type Model, valuesOf } from "../models/model.js";
import type { Parameters } from "../parameters/parameters.js";
import { diagnose } from "../solving/diagnosis.js";
import { backendOf, type SolverOptions, solve } from "../solving/solve.js";
import { settleScale } from "./auto-scale.js";
import type { Linearization } from "./linearization.js";
import type { Robust } from "./losses.js";
import { type LossOptions, readLoss, robustSpread } from "./robust.js";
import { SumOfSquares, type Target } from "./sum-of-squares.js";

export interface Regression extends Omit<Target, "robust"> {
  modelOf(parameters: Parameters): Model;
  /** Whether the factors are the reciprocals of the true errors, so that the residuals' variance is 1. */
  readonly errorsKnown: boolean;
  readonly notes: readonly string[];
  placeOf(row: number): number;
}

/** Where the minimization ended. The residuals are `response − model`. */
interface Outcome {
  readonly result: Result;
  readonly squares: SumOfSquares;
  readonly target: Target;
  readonly fitted: Float64Array;
  readonly residuals: Float64Array;
  readonly weighted: Float64Array;
}

function* minimize(problem: Regression, parameters: Parameters, options: LossOptions & SolverOptions): Work<Outcome> {
  const { loss, scale } = readLoss(options);
  const { response, factors } = problem;
  const model = problem.modelOf(parameters);
  let last: Outcome | undefined;
  function* round(robust: Robust | undefined, limits: SolverOptions): Work<Outcome> {
    const target = { response, factors, robust };
    const squares = new SumOfSquares(model, last ? parameters.startingAt(last.result.x) : parameters, target);
    const result = yield* diagnose(yield* solve(squares, limits), squares, problem.placeOf);
    const fitted = (yield* unlessInterrupted(valuesOf(model, result.x))) ?? response.map(() => NaN);
    const [residuals, weighted] = [new Float64Array(model.rows), new Float64Array(model.rows)];
    for (let i = 0; i < model.rows; i++) {
      residuals[i] = response[i] - fitted[i];
      weighted[i] = factors[i] * residuals[i];
    }
    last = { result, squares, target, fitted, residuals, weighted };
    return last;
  }
  if (!loss) return yield* round(undefined, options);
  if (scale !== "auto") return yield* round({ loss, scale }, options);
  const result = yield* settleScale(loss, round, options);
  return { ...(last as Outcome), result };
}

/** A singular value is told from zero once it is this many times the error of the Jacobian. */
const MARGIN = 30;

function uncertaintyOf({ columns, normal }: Linearization, freedom: Freedom, error: number, linalg: LinAlg) {
  const tolerance = (MARGIN * error) ** 2;
  if (normal) return uncertaintyOfMatrix(normal, freedom, tolerance, linalg);
  return uncertaintyOfFactor(columns, freedom, tolerance);
}

/** The log-likelihood of normal errors, at the best variance unless that is known. */
function logLikelihoodOf({ factors, errorsKnown }: Regression, sumOfSquares: number): number {
  const rows = factors.length;
  let logFactors = 0;
  for (let i = 0; i < rows; i++) if (factors[i] !== 1) logFactors += Math.log(factors[i]);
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
  const { response, factors, errorsKnown } = problem;
  const { result, squares, target, fitted, residuals, weighted } = yield* minimize(problem, parameters, options);
  const { model } = squares;
  const { robust } = target;
  const plain = robust ? new SumOfSquares(model, parameters, { response, factors }) : squares;
  const freedom = new Freedom(result, parameters);
  const linearization = yield* unlessInterrupted(plain.linearize(result.x));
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
