import { describe } from "@arcopt/core";
import { type Expression, parseFormula } from "@arcopt/formula";
import type { Source, Table } from "../data/table.js";
import { didYouMean } from "../parameters/names.js";
import type { Named, Parameters } from "../parameters/parameters.js";
import { callbackModel, formulaModel, type Model } from "./model.js";

/** A number from one row of the data and the parameters. The row object is reused: do not keep it. */
export type RowFunction<Name extends string = string> = (
  row: Readonly<Named>,
  parameters: Readonly<Named<Name>>,
) => number;

/** What is computed for each row, before it is bound to checked columns. */
export interface Term {
  /** The columns that it reads. */
  readonly columns: readonly string[];
  /** `values` begins with those columns, in their order. */
  bind(values: readonly Float64Array[], rows: number): Model;
}

export function sourcesOf(term: Term, table: Table): Source[] {
  return term.columns.map((name) => table.column(name));
}

/** Reads a formula whose names are parameters and columns. */
export function formulaTerms(text: string, table: Table, parameters: Parameters): { response?: Term; term: Term } {
  const scope = {
    names: [...parameters.names, ...table.names],
    description: "a parameter in start or a column of data",
  };
  const { response, expression } = parseFormula(text, scope);
  for (const name of parameters.names) {
    if (table.names.includes(name))
      throw new RangeError(`"${name}" is both a parameter and a column of data. Rename one.`);
    if (parameters.fixed.has(name)) continue;
    if (response?.names.includes(name))
      throw new RangeError(`The left side of the formula must not use the parameter "${name}".`);
    if (!expression.names.includes(name))
      throw new RangeError(`start names "${name}", which the formula does not use.`);
  }
  for (const name of parameters.fixed.keys()) {
    if (![...expression.names, ...(response?.names ?? [])].includes(name))
      throw new RangeError(`fixed names "${name}", which the formula does not use.`);
  }
  const termOf = (side: Expression): Term => {
    const columns = side.names.filter((name) => !parameters.names.includes(name));
    return {
      columns,
      bind(values, rows) {
        const known = new Map<string, number | Float64Array>(parameters.fixed);
        for (const [k, name] of columns.entries()) known.set(name, values[k]);
        return formulaModel(side.bind(parameters.free, known, rows), rows, parameters);
      },
    };
  };
  return { response: response && termOf(response), term: termOf(expression) };
}

/** Makes a mistyped name an error, where it would give `undefined` and then NaN. */
export function strictly(values: Named): Named {
  return new Proxy(values, {
    get(target, name) {
      if (typeof name === "symbol" || name in target || name === "toJSON") return target[name as string];
      throw new RangeError(`"${name}" is not a parameter in start.${didYouMean(name, Object.keys(target))}`);
    },
  });
}

/** Runs the function on every row at the start, to learn which columns it reads. */
function columnsRead(compute: RowFunction, table: Table, start: Named): string[] {
  const read = new Map<string, Source>();
  let [index, rows] = [0, 1];
  const row = new Proxy({} as Named, {
    get(_, name) {
      if (typeof name === "symbol") return undefined;
      if (!read.has(name)) rows = table.rowsOf([...read.set(name, table.column(name)).values()]);
      const value = read.get(name)?.at(index);
      return typeof value === "number" ? value : NaN;
    },
  });
  for (const parameters = strictly(start); index < rows; index++) compute(row, parameters);
  return [...read.keys()];
}

export function functionTerm(option: string, compute: RowFunction, table: Table, parameters: Parameters): Term {
  if (typeof compute !== "function")
    throw new TypeError(`${option} must be a formula or a function, not ${describe(compute)}.`);
  const columns = columnsRead(compute, table, parameters.named(parameters.start));
  return {
    columns,
    bind(values, rows) {
      let index = 0;
      const unread = (name: string) => () => {
        throw new RangeError(`${option} read column "${name}" only after the start. Read it in every call.`);
      };
      const row = {} as Named;
      for (const name of new Set([...columns, ...table.names])) {
        const column = columns.includes(name) ? values[columns.indexOf(name)] : undefined;
        Object.defineProperty(
          row,
          name,
          column ? { get: () => column[index], enumerable: true } : { get: unread(name) },
        );
      }
      const evaluate = (x: Float64Array) => {
        const named = parameters.named(x);
        const results = new Float64Array(rows);
        for (index = 0; index < rows; index++) {
          const value = compute(row, named);
          if (typeof value !== "number") throw new TypeError(`${option} must give a number, not ${describe(value)}.`);
          results[index] = value;
        }
        return results;
      };
      return callbackModel({ values: evaluate }, rows, parameters);
    },
  };
}
