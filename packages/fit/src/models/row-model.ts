import type { DataOptions, Selection } from "../data/observations.js";
import type { Table } from "../data/table.js";
import type { Runner, Work } from "../evaluation/work.js";
import { type FormulaParameterOptions, GivenParameters } from "../parameters/options.js";
import type { Parameters } from "../parameters/parameters.js";
import type { FormulaTerm } from "./formula-term.js";
import { functionTerm, type RowFunction } from "./function-term.js";
import { readFormula } from "./read-formula.js";
import type { Term } from "./term.js";

/** A model with a value in each row, from a formula or a function. */
export interface RowModel {
  readonly term: Term;
  /** The left side of a formula that has one. */
  readonly left?: FormulaTerm | undefined;
  /** The parameters, which depend on the rows that take part if there is one for each level of a category. */
  parametersOn(ofTerm: Selection, ofLeft?: Selection): Parameters;
}

export function* readRowModel(
  option: string,
  model: string | RowFunction<string, unknown>,
  table: Table,
  options: FormulaParameterOptions<string, string> & DataOptions,
  runner: Runner,
): Work<RowModel> {
  const { categories } = options;
  for (const name of categories ?? []) table.column(name);
  const given = new GivenParameters(options);
  if (typeof model !== "string") {
    const parameters = given.ofFunction();
    const term = yield* functionTerm(model, parameters, { option, table, runner, categories });
    return { term, parametersOn: () => parameters };
  }
  const { left, right } = readFormula(model, table, given, categories);
  return {
    term: right,
    left,
    parametersOn(ofTerm, ofLeft) {
      const onLeft = left && ofLeft ? left.parametersOn(ofLeft) : [];
      const all = new Map([...right.parametersOn(ofTerm), ...onLeft].map((identity) => [identity.name, identity]));
      const parameters = given.ofFormula([...all.values()]);
      const loose = onLeft.find(({ name }) => !parameters.fixed.has(name));
      if (loose) throw new RangeError(`The left side of the formula must not use the parameter "${loose.name}".`);
      return parameters;
    },
  };
}
