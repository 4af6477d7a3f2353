export { accelerated } from "./accelerated.js";
export { secantControl } from "./adaptive/control.js";
export { adaptiveSecant } from "./adaptive/curvature.js";
export { type QuasiNewton, type QuasiNewtonState, quasiNewton, type SecantOptions, type Seed } from "./dense.js";
export { type HybridOptions, hybrid, type RoutingOptions } from "./hybrid.js";
export { type LimitedMemoryOptions, lbfgs, lpsb, lsr1 } from "./limited/curvatures.js";
export { limitedMemoryPreconditioner } from "./limited/preconditioner.js";
export { limitedMemorySearch } from "./limited/search.js";
export { lowRankSubsolver } from "./limited/subsolver.js";
export { type LineSearchOptions, lineSearch, type PolishOptions, polish } from "./line-search.js";
export { bfgs, dampedBfgs, psb, sr1 } from "./methods.js";
export { type QuadraticControlOptions, quadraticControl } from "./quadratic.js";
export type { Line, LineSearch, Sample, WolfeOptions } from "./searches/line.js";
export { moreThuente } from "./searches/more-thuente.js";
export { strongWolfe } from "./searches/strong-wolfe.js";
export {
  type BfgsUpdateOptions,
  bfgsUpdate,
  type DampedBfgsUpdateOptions,
  dampedBfgsUpdate,
  firstOf,
  psbUpdate,
  type Secant,
  type Sr1UpdateOptions,
  sr1Update,
  type Update,
  type UpdateOutcome,
} from "./updates.js";
export { valueSearch } from "./values/strategy.js";
