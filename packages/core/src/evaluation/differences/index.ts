export { JacobianDifferences, type JacobianOptions } from "./jacobian.js";
export type { Sampler } from "./line.js";
export { HessianDifferences, type HessianSite, roughHessian } from "./second.js";
