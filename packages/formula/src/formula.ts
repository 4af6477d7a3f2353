import { checkOptions } from "@arcopt/core";
import { FormulaError } from "./error.js";
import { type Formula, parseFormula } from "./expression.js";

export interface FormulaOptions {
  /** The names of the entries of `x`; any other name is then an error. By default, their order of appearance. */
  variables?: readonly string[] | undefined;
}

/**
 * Turns text such as `"(1 - x)^2 + 100 * (y - x^2)^2"` into an objective with an exact gradient, Hessian and Hessian
 * product. The text is never run as code.
 * @throws FormulaError
 */
export function formula(text: string, options: FormulaOptions = {}): Formula {
  checkOptions("formula", options, { variables: null });
  const names = options.variables;
  if (names !== undefined) checkVariables(names);
  const { response, expression } = parseFormula(text, names && { names, description: "one of the variables" });
  if (response) {
    // The search passes over comparisons and quoted names, to the sign between the sides.
    const sign = [...text.matchAll(/`[^`]*`|[<>=!]=|([~∼˜=])/g)].find((match) => match[1]);
    throw new FormulaError(
      "An objective has no left side; to fit a model to data, call fit",
      text,
      sign?.index ?? 0,
      1,
    );
  }
  const { scan: _, ...objective } = expression.bind(names ?? expression.names, new Map(), 1);
  return objective;
}

function checkVariables(names: readonly string[]): void {
  if (!Array.isArray(names)) throw new TypeError('variables must be an array of names, such as ["x", "y"].');
  const seen = new Set<string>();
  for (const [index, name] of names.entries()) {
    if (typeof name !== "string") throw new TypeError(`variables[${index}] must be a string, not ${typeof name}.`);
    if (seen.has(name)) throw new RangeError(`variables names "${name}" twice.`);
    seen.add(name);
  }
}
