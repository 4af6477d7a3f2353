export { type Formula, FormulaError, type FormulaOptions, formula } from "@arcopt/formula";
