export { type FlatRidgeOptions, flatRidge } from "./flat-ridge.js";
export { type HealthyBasinOptions, healthyBasin } from "./healthy-basin.js";
export { type StagnationOptions, stagnation } from "./stagnation.js";
