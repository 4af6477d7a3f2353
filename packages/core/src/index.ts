export { readMatrix, readNumber, readVector } from "./answers.js";
export { type ObjectiveOrFunction, offersOf } from "./callbacks.js";
export { checkDerivatives, type DerivativeCheck } from "./check-derivatives.js";
export { type AdaptiveControlOptions, adaptiveControl } from "./controls/adaptive.js";
export {
  type CubicControlOptions,
  classicalControl,
  type FittedControlOptions,
  fittedControl,
  interpolatingControl,
} from "./controls/classical.js";
export { type NewtonFirstOptions, newtonFirst } from "./controls/newton-first.js";
export { reductionRatio } from "./controls/ratio.js";
export { type TrustRegionOptions, trustRegionControl } from "./controls/trust-region.js";
export { exactHessian, exactProducts, finiteDifferenceHessian, finiteDifferenceProducts } from "./curvatures.js";
export { checkDenseSize, denseModel, matrixOf, multiplyDense } from "./dense.js";
export {
  type DifferenceOptions,
  differenceHessian,
  gradientNear,
  neighbour,
} from "./differences.js";
export {
  createSolver,
  drive,
  maximize,
  minimize,
  minimizeAsync,
  offersFrom,
  type Solver,
  type SolverOptions,
} from "./drivers.js";
export { type Evaluator, evaluateSparseHessian, notFinite } from "./evaluator.js";
export type * from "./linalg.js";
export { CachedModel } from "./local.js";
export {
  type Embedding,
  type Geometry,
  lift,
  type Model,
  type Selection,
  type Subproblem,
  selectSubproblem,
} from "./model.js";
export type * from "./objective.js";
export { type LogOptions, logger } from "./observers.js";
export { type Options, optionRules } from "./options.js";
export { type RegularizedOptions, regularized } from "./regularized.js";
export { cubic, quadratic, type Regularizer, trustRegion } from "./regularizers.js";
export type * from "./result.js";
export type { Point, Run } from "./run.js";
export type * from "./seams.js";
export { stepOn, wholeSpace } from "./space.js";
export * from "./stopping.js";
export { type SubproblemSolution, solveCubic, solveTrustRegion } from "./subproblems.js";
export { automaticSubsolver } from "./subsolvers/automatic.js";
export { choleskySubsolver, type DirectOptions, eigenSubsolver, tridiagonalSubsolver } from "./subsolvers/direct.js";
export { FactoredSolver, type ShiftedSystem, type Solve } from "./subsolvers/factored.js";
export { type LanczosOptions, lanczos } from "./subsolvers/lanczos.js";
export { type Inverse, type Preconditioner, restrictInverse } from "./subsolvers/preconditioner.js";
export { solveSpectral } from "./subsolvers/spectral.js";
export { done, Halt, type Request, type Task } from "./task.js";
export { checkOptions, checkValue, describe, is, isList, type Rule, suggest, toVector } from "./validate.js";
export { addScaled, dot, fillRandom, maxNorm, norm, scaled, vectorStore } from "./vector.js";
