export type { Estimates, Flag } from "./estimates.js";
export { type FitOptions, type FitResult, fit } from "./fit.js";
export {
  type LeastSquaresOptions,
  leastSquares,
  type VectorLeastSquaresOptions,
  type VectorLeastSquaresResult,
} from "./least-squares.js";
export { type LikelihoodOptions, type LikelihoodResult, maximumLikelihood } from "./likelihood.js";
export type { LeastSquaresResult } from "./regression.js";
