export { checkDerivatives } from "./check-derivatives.js";
export { type ConstrainedOptions, type ConstrainedParts, constrained } from "./constrained.js";
export type * from "./option/types.js";
