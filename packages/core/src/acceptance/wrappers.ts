// The controls that change how another control works.
export { type AdvancedStartOptions, advancedStart } from "./advanced-start.js";
export { type NonMonotoneOptions, nonMonotone } from "./non-monotone.js";
