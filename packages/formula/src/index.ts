export { FormulaError } from "./error.js";
export { type Expression, type Formula, parseFormula, type TableFormula } from "./expression.js";
export { type FormulaOptions, formula } from "./formula.js";
export type { Scope } from "./parse.js";
export type { BlockVisitor } from "./program.js";
