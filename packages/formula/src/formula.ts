import { checkOptions } from "@arcopt/core";
import { Binding } from "./binding.js";
import { parseConstraint, type TextConstraint } from "./constraint.js";
import type { Formula } from "./evaluation/table.js";
import { namesIn } from "./expression.js";
import { quote } from "./language/error.js";
import { Names } from "./language/names.js";
import { stepsOf } from "./language/steps.js";
import { readSides } from "./language/syntax.js";

/** What `formula` returns: an objective that can also read constraints on its variables. */
export interface ObjectiveFormula extends Formula {
  /**
   * Turns text such as `"x * y >= 0.25"` into an entry of the option `constraints`. `minimize` calls this for you.
   * @throws FormulaError
   */
  constraint(text: string): TextConstraint;
}

export interface FormulaOptions {
  /** The names of the entries of `x`; any other name is then an error. By default, their order of appearance. */
  variables?: readonly string[] | undefined;
}

/**
 * Turns text such as `"(1 - x)^2 + 100 * (y - x^2)^2"` into an objective with an exact gradient, Hessian and Hessian
 * product. The text is never run as code.
 * @throws FormulaError
 */
export function formula(text: string, options: FormulaOptions = {}): ObjectiveFormula {
  checkOptions("formula", options, { variables: null });
  const names = options.variables;
  if (names !== undefined) checkVariables(names);
  const { sides, signs, fail } = readSides(text, "formula");
  if (signs.length > 0) fail("An objective has no left side; to fit a model to data, call fit", signs[0]);
  const scopeOf = (known: readonly string[]) => ({ names: known, description: "one of the variables" });
  const steps = stepsOf(sides[0], new Names(names && scopeOf(names), false, fail), fail);
  const binding = new Binding(names ?? namesIn(steps), new Map(), 1);
  const { variables, f, gradient, hessian, hessianProduct } = binding.formulaOf(binding.nodeOf(steps));
  const constraint = (limits: string) => parseConstraint(limits, scopeOf(variables)).bind(variables);
  return { variables, f, gradient, hessian, hessianProduct, constraint };
}

function checkVariables(names: readonly string[]): void {
  if (!Array.isArray(names)) throw new TypeError('variables must be an array of names, such as ["x", "y"].');
  const seen = new Set<string>();
  for (const [index, name] of names.entries()) {
    if (typeof name !== "string") throw new TypeError(`variables[${index}] must be a string, not ${typeof name}.`);
    if (seen.has(name)) throw new RangeError(`variables names ${quote(name)} twice.`);
    seen.add(name);
  }
}
