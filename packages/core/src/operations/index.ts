export { partial } from "./partials.js";
export { LOG_SQRT_2PI } from "./special.js";
export { type Apply, arityOf, evaluate, OPERATIONS, type Operation } from "./table.js";
