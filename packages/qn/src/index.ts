export { type LimitedMemoryOptions, lbfgs, lpsb, lsr1 } from "./limited/curvatures.js";
export { limitedMemoryPreconditioner } from "./limited/preconditioner.js";
export { lowRankSubsolver } from "./limited/subsolver.js";
