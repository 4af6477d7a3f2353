export type {
  Estimates,
  FitOptions,
  FitResult,
  Flag,
  LeastSquaresOptions,
  LeastSquaresResult,
  LikelihoodOptions,
  LikelihoodResult,
  VectorLeastSquaresOptions,
  VectorLeastSquaresResult,
} from "@arcopt/fit";
export { fit, leastSquares, maximumLikelihood } from "@arcopt/fit";
