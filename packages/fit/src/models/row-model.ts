import type { DataOptions, Selection } from "../data/observations.js";
import type { Table } from "../data/table.js";
import type { Runner, Work } from "../evaluation/work.js";
import { quoted } from "../parameters/names.js";
import { type FormulaParameterOptions, GivenParameters } from "../parameters/options.js";
import type { Parameters } from "../parameters/parameters.js";
import type { FormulaTerm } from "./formula-term.js";
import { functionTerm, type RowFunction } from "./function-term.js";
import { mistypedColumn, readFormula } from "./read-formula.js";
import type { Term } from "./term.js";

/** A model with a value in each row, from a formula or a function. */
export interface RowModel {
  readonly term: Term;
  /** The left side of a formula that has one. */
  readonly left?: FormulaTerm | undefined;
  /** The parameters, which depend on the rows that take part if there is one for each level of a category. */
  parametersOn(ofTerm: Selection, ofLeft?: Selection): Parameters;
  /** Points out the mistakes that show only once the fit is done, by an error or in the result's message. */
  review(result: { flags: Partial<Record<string, string>>; status: string; message: string }): void;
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
    const texts = term.inputs.filter(({ kind }) => kind === "text").map(({ name }) => name);
    return {
      term,
      parametersOn: () => parameters,
      review(result) {
        if (result.status === "non-finite" && texts.length > 0) result.message += ` It sees ${quoted(texts)} as text.`;
      },
    };
  }
  const { left, right, suspects } = readFormula(model, table, given, categories);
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
    review({ flags }) {
      // A mistyped column is taken for a parameter, which the data then cannot determine.
      for (const [name, meant] of suspects) if (flags[name] === "not-identifiable") throw mistypedColumn(name, meant);
    },
  };
}
