import { dot, type LinAlg } from "@arcopt/core";
import { combine } from "../algebra/svd.js";
import type { Runner, Work } from "../evaluation/work.js";
import { estimatesOf } from "../inference/estimates.js";
import { Freedom } from "../inference/freedom.js";
import type { LikelihoodResult } from "../inference/results.js";
import { omissions } from "../inference/summary.js";
import { Uncertainty } from "../inference/uncertainty.js";
import type { Model } from "../models/model.js";
import type { Parameters } from "../parameters/parameters.js";
import { diagnose, type PlaceOf } from "../solving/diagnosis.js";
import { backendOf, type SolverOptions, solve } from "../solving/solve.js";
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
  const result = yield* diagnose(yield* solve(criterion, options), criterion, placeOf);
  const freedom = new Freedom(result, parameters);
  const uncertainty = Number.isFinite(result.f)
    ? uncertaintyOf(yield* criterion.hessian(result.x), freedom, criterion.model.errors[1], backendOf(options))
    : undefined;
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

/** Scaling to a unit diagonal makes the rank independent of the parameters' units. */
function uncertaintyOf(hessian: Float64Array, freedom: Freedom, error: number, linalg: LinAlg) {
  const { directions, flags } = freedom;
  const n = flags.length;
  const rows = flags.map((_, j) => hessian.subarray(j * n, j * n + n));
  // The entries of a parameter that cannot move have no say, and may well be infinite.
  const images = directions.map((direction) => combine(rows, direction).map((entry, j) => (flags[j] ? 0 : entry)));
  const scale = images.map((image, p) => Math.sqrt(Math.abs(dot(image, directions[p]))) || 1);
  const scaled = Float64Array.from(
    images.flatMap((image, p) => directions.map((direction, q) => dot(image, direction) / scale[p] / scale[q])),
  );
  if (!scaled.every(Number.isFinite)) return undefined;
  const spectrum = linalg.eig(scaled, directions.length);
  return new Uncertainty(freedom, { ...spectrum, scale, tolerance: Math.max(error, RIDGE) });
}
