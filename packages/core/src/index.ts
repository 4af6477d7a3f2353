export { type AdaptiveControlOptions, adaptiveControl } from "./acceptance/adaptive.js";
export {
  type CubicControlOptions,
  classicalControl,
  type FittedControlOptions,
  fittedControl,
  interpolatingControl,
} from "./acceptance/classical.js";
export { type NewtonFirstOptions, newtonFirst } from "./acceptance/newton-first.js";
export { reductionRatio } from "./acceptance/ratio.js";
export type { ControlState, Judgement, Steering, Trial } from "./acceptance/seam.js";
export { type TrustRegionOptions, trustRegionControl } from "./acceptance/trust-region.js";
export * from "./acceptance/wrappers.js";
export type * from "./algebra/linalg.js";
export { addScaled, dot, fillRandom, maxNorm, norm, scaled, vectorStore } from "./algebra/vector.js";
export { notFinite } from "./evaluation/calls.js";
export * from "./evaluation/differences/index.js";
export { type Evaluator, evaluateSparseHessian } from "./evaluation/evaluator.js";
export { done, Halt, type Request, type Task } from "./evaluation/task.js";
export { readMatrix, readNumber, readVector } from "./input/answers.js";
export { type ObjectiveOrFunction, offersOf } from "./input/callbacks.js";
export {
  checkDerivatives,
  compareWithDifferences,
  type DerivativeCheck,
  type Mismatch,
} from "./input/check-derivatives.js";
export * from "./input/differentiated.js";
export type * from "./input/objective.js";
export { type Options, optionRules } from "./input/options.js";
export { checkOptions, checkValue, describe, is, isList, type Rule, suggest, toVector } from "./input/validate.js";
export { CachedModel } from "./model/cached.js";
export { exactHessian, exactProducts, finiteDifferenceHessian, finiteDifferenceProducts } from "./model/curvatures.js";
export { checkDenseSize, DENSE_LIMIT, denseModel, matrixOf, multiplyDense } from "./model/dense.js";
export {
  type DifferenceOptions,
  differenceHessian,
  gradientNear,
  neighbour,
} from "./model/differences.js";
export {
  type Embedding,
  type Entries,
  embeddedModel,
  embeddingOf,
  type Geometry,
  lift,
  type Model,
  type Selection,
  type Subproblem,
  selectSubproblem,
} from "./model/model.js";
export type * from "./model/seam.js";
export { type LogOptions, logger } from "./result/observers.js";
export type * from "./result/result.js";
export { type ConcurrencyOptions, minimizeAsync } from "./run/awaiting.js";
export { drive, maximize, minimize } from "./run/drivers.js";
export type {
  Control,
  ConvergenceTest,
  Curvature,
  Detector,
  DetectorState,
  Directive,
  Domain,
  Observer,
  Part,
  Run,
  Scaling,
  Strategy,
  Subsolver,
} from "./run/parts.js";
export type { Point } from "./run/point.js";
export { firstRadius } from "./run/sizes.js";
export { type BatchSolver, createSolver, offersFrom, type Solver, type SolverOptions } from "./run/solver.js";
export type * from "./step/domain.js";
export { type RegularizedOptions, regularized } from "./step/regularized.js";
export { cubic, quadratic, type Regularizer, trustRegion } from "./step/regularizers.js";
export { adaptiveScaling } from "./step/scaling.js";
export type * from "./step/seam.js";
export { stepOn, wholeSpace } from "./step/space.js";
export type * from "./step/strategy.js";
export { type SubproblemSolution, solveCubic, solveTrustRegion } from "./step/subproblems.js";
export { automaticSubsolver } from "./step/subsolvers/automatic.js";
export {
  choleskySubsolver,
  type DirectOptions,
  eigenSubsolver,
  tridiagonalSubsolver,
} from "./step/subsolvers/direct.js";
export { FactoredSolver } from "./step/subsolvers/factored.js";
export { type LanczosOptions, lanczos } from "./step/subsolvers/lanczos.js";
export { type Inverse, type Preconditioner, restrictInverse } from "./step/subsolvers/preconditioner.js";
export type { ShiftedSystem, Solve } from "./step/subsolvers/shifts.js";
export { solveSpectral } from "./step/subsolvers/spectral.js";
export type * from "./verdict/seam.js";
export * from "./verdict/stopping.js";
