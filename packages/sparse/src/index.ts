export { exactSparseHessian, linearModel, type ScaledIdentityOptions, scaledIdentity } from "./curvatures.js";
export { type DetectedHessianOptions, detectedHessian } from "./detection/curvature.js";
export { type SparseDifferenceOptions, sparseDifferenceHessian } from "./estimate.js";
export { type SparseCholeskyOptions, sparseCholesky } from "./exact.js";
export { coordinatePattern, type FormatOptions, packedPattern, rowWisePattern, type SparsePattern } from "./formats.js";
export { absoluteValueSubsolver } from "./norms/absolute-value.js";
export {
  type ModifiedCholeskyOptions,
  modifiedCholesky,
  modifiedCholeskySubsolver,
} from "./norms/modified-cholesky.js";
export {
  type BandOptions,
  bandPreconditioner,
  diagonalPreconditioner,
  type IncompleteCholeskyOptions,
  incompleteCholesky,
} from "./preconditioners.js";
export { type SparseSubsolverOptions, sparseSubsolver } from "./subsolvers.js";
