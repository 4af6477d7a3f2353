import { type Runner, unlessInterrupted, type Work } from "../evaluation/work.js";
import { estimatesOf } from "../inference/estimates.js";
import { Freedom } from "../inference/freedom.js";
import type { LikelihoodResult } from "../inference/results.js";
import { omissions } from "../inference/summary.js";
import { uncertaintyOfMatrix } from "../inference/uncertainty.js";
import type { Model } from "../models/model.js";
import { lagrangianHessian } from "../parameters/constraints.js";
import type { Parameters } from "../parameters/parameters.js";
import { diagnose, type PlaceOf } from "../solving/diagnosis.js";
import { backendOf, type SolverOptions, solve } from "../solving/solve.js";
import { withUndetermined } from "../solving/undetermined.js";
import { negativeLogLikelihood } from "./criterion.js";

/** The log-likelihood is the weighted sum of the model's rows. */
export interface Likelihood {
  readonly parameters: Parameters;
  modelOf(parameters: Parameters): Model;
  readonly weights: Float64Array;
  readonly observations: number;
  readonly omitted: number[];
  readonly placeOf?: PlaceOf;
}

/** Along a curved ridge the Hessian is singular only as nearly as the gradient is zero, however exact it is. */
const RIDGE = 1e-9;

/** Maximizes the likelihood, and works out the statistics of the estimates. */
export function* maximize(likelihood: Likelihood, options: SolverOptions, runner: Runner): Work<LikelihoodResult> {
  const { parameters, weights, observations, omitted, placeOf } = likelihood;
  const criterionOf = (choice: Parameters) => negativeLogLikelihood(likelihood.modelOf(choice), choice, weights);
  const criterion = criterionOf(parameters);
  const ended = yield* diagnose(yield* solve(criterion, options), criterion, placeOf);
  const hessian = Number.isFinite(ended.f) ? yield* unlessInterrupted(criterion.hessian(ended.x)) : undefined;
  const reach = (j: number) => (hessian?.[j * ended.x.length + j] ?? NaN) ** -0.5;
  const result = yield* withUndetermined(ended, criterion, reach);
  const freedom = new Freedom(result, parameters);
  const tolerance = Math.max(criterion.model.errors[1], RIDGE);
  const information = hessian && lagrangianHessian(hessian, parameters.constraints, result.x, result.multipliers);
  const uncertainty = information && uncertaintyOfMatrix(information, freedom, tolerance, backendOf(options));
  const { linalg } = options;
  const estimates = estimatesOf(
    {
      result,
      parameters,
      freedom,
      uncertainty,
      variance: 1,
      degrees: Infinity,
      dispersion: 1,
      rounding: Number.EPSILON * Math.abs(result.f),
      criterionOf,
      linalg,
      runner,
    },
    {
      logLikelihood: -result.f,
      parameterCount: (uncertainty?.rank ?? freedom.directions.length) + freedom.held,
      observations,
      notes: omissions(omitted),
    },
  );
  return Object.assign(estimates, { omitted });
}
