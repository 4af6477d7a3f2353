export { LOG_SQRT_2PI } from "./gamma.js";
export { partial } from "./partials.js";
export { type Apply, arityOf, computingWith, currentApply, evaluate, OPERATIONS, type Operation } from "./table.js";
