export { type AsyncResult, fitAsync, leastSquaresAsync, maximumLikelihoodAsync } from "./asynchronous.js";
export { type FitOptions, type FormulaFitOptions, fit } from "./fit.js";
export { type Comparison, compareFits } from "./inference/compare.js";
export type {
  BandOptions,
  Bands,
  Estimates,
  FitBandOptions,
  FitResult,
  Flag,
  LeastSquaresResult,
  LikelihoodResult,
} from "./inference/results.js";
export {
  type LeastSquaresOptions,
  leastSquares,
  type VectorLeastSquaresOptions,
  type VectorLeastSquaresResult,
} from "./least-squares.js";
export { type FormulaLikelihoodOptions, type LikelihoodOptions, maximumLikelihood } from "./maximum-likelihood.js";
