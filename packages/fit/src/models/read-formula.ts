// Decides which names of a formula are columns and which are parameters.
import { suggest } from "@arcopt/core";
import { type Expression, parseFormula } from "@arcopt/formula";
import type { Table } from "../data/table.js";
import { didYouMean } from "../parameters/names.js";
import type { GivenParameters } from "../parameters/options.js";
import { FormulaTerm } from "./formula-term.js";

export interface Sides {
  readonly left?: FormulaTerm | undefined;
  readonly right: FormulaTerm;
  /** The names that have no start and resemble a column that is not read, each with that column. */
  readonly suspects: ReadonlyMap<string, string>;
}

/** A name from this length on is not expected to differ from a column only in case by chance. */
const TELLING_LENGTH = 3;

/** Reads a model. Every name that is not a column is a parameter, unless it is far more likely to be a mistake. */
export function readFormula(text: string, table: Table, given: GivenParameters, categories?: readonly string[]): Sides {
  const clash = given.names.find((name) => table.has(name));
  if (clash !== undefined) throw new RangeError(`"${clash}" is both a parameter and a column of data. Rename one.`);
  const names = [...given.names, ...table.names];
  const { response, expression } = parseFormula(text, { names, description: "a column of data", open: true });
  const termOf = (side: Expression) => new FormulaTerm(side, (name) => table.has(name), categories);
  const [left, right] = [response && termOf(response), termOf(expression)];
  const read = [...right.inputs, ...(left?.inputs ?? [])].map(({ name }) => name);
  const unread = table.names.filter((name) => !read.includes(name));
  for (const name of left?.plain ?? []) {
    if (!given.names.includes(name)) throw new RangeError(`data has no column "${name}".${didYouMean(name, unread)}`);
  }
  const suspects = new Map<string, string>();
  for (const name of right.plain.filter((other) => !given.names.includes(other))) {
    if (name === "e" && isRaisedToPower(name, expression)) {
      throw new RangeError('"e" is an ordinary name. For e^x write exp(x). If "e" is a parameter, give it a start.');
    }
    const meant = suggest(name, unread);
    if (meant === undefined) continue;
    const differsByCase = name.length >= TELLING_LENGTH && meant.toLowerCase() === name.toLowerCase();
    const ignoresData = right.inputs.length === 0 && right.plain.length > 1;
    if (differsByCase || ignoresData) throw mistypedColumn(name, meant);
    suspects.set(name, meant);
  }
  return { left, right, suspects };
}

export function mistypedColumn(name: string, meant: string): RangeError {
  return new RangeError(
    `data has no column "${name}". Did you mean "${meant}"? If "${name}" is a parameter, give it a start.`,
  );
}

function isRaisedToPower(name: string, expression: Expression): boolean {
  let isRaised = false;
  expression.fold<boolean>({
    number: () => false,
    name: (other) => other === name,
    lookup: () => false,
    comparison: () => false,
    apply(operation, [base]) {
      isRaised ||= operation === "pow" && base;
      return false;
    },
  });
  return isRaised;
}

/** Reads an expression in the parameters of a finished fit, and in the columns of `table` if there is one. */
export function readQuantity(option: string, text: string, parameters: readonly string[], table?: Table): FormulaTerm {
  const { response, expression } = parseFormula(text, {
    names: [...parameters, ...(table?.names ?? [])],
    description: table ? "a parameter of the fit or a column of data" : "a parameter of the fit",
  });
  if (response) throw new RangeError(`${option} takes an expression with no left side.`);
  return new FormulaTerm(expression, (name) => !parameters.includes(name));
}
