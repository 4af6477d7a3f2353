export { type DifferentiateOptions, differentiate, type ExactDerivatives } from "./differentiate.js";
