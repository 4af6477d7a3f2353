export type {
  BandOptions,
  Bands,
  Comparison,
  Estimates,
  FitBandOptions,
  FitOptions,
  FitResult,
  Flag,
  FormulaFitOptions,
  FormulaLikelihoodOptions,
  LeastSquaresOptions,
  LeastSquaresResult,
  LikelihoodOptions,
  LikelihoodResult,
  VectorLeastSquaresOptions,
  VectorLeastSquaresResult,
} from "@arcopt/fit";
export { compareFits, fit, leastSquares, maximumLikelihood } from "@arcopt/fit";
