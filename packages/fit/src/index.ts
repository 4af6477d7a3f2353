export { type FitOptions, type FitResult, fit } from "./fit.js";
export type { Estimates, Flag } from "./inference/estimates.js";
export {
  type LeastSquaresOptions,
  leastSquares,
  type VectorLeastSquaresOptions,
  type VectorLeastSquaresResult,
} from "./least-squares.js";
export { type LikelihoodOptions, type LikelihoodResult, maximumLikelihood } from "./likelihood.js";
export type { LeastSquaresResult } from "./squares/regression.js";
