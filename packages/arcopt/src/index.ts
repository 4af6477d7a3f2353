export * from "@arcopt/autodiff";
export type { Bound, Equality } from "@arcopt/bounds";
export type {
  AsyncObjective,
  BatchSolver,
  DerivativeCheck,
  Iteration,
  LinAlg,
  MatrixLike,
  Objective,
  Request,
  Result,
  Solver,
  SolverOptions,
  SparseEntries,
  Status,
  SubproblemSolution,
} from "@arcopt/core";
export { lanczos, logger } from "@arcopt/core";
export { jsBackend } from "@arcopt/linalg-js";
export { wasmBackend } from "@arcopt/linalg-wasm";
export {
  bfgs,
  dampedBfgs,
  hybrid,
  lbfgs,
  limitedMemoryPreconditioner,
  lineSearch,
  lpsb,
  lsr1,
  psb,
  sr1,
} from "@arcopt/qn";
export { type SparsePattern, sparseDifferenceHessian } from "@arcopt/sparse";
export * from "@arcopt/table";
export type { Options } from "./choose.js";
export { type AsyncOptions, createSolver, minimizeAsync } from "./concurrent.js";
export * from "./constrained.js";
export * from "./fitting.js";
export * from "./formulas.js";
export * from "./manifolds.js";
export { maximize, minimize, solveCubic, solveTrustRegion } from "./minimize.js";
export * from "./multistart/index.js";
