import type { Expression } from "@arcopt/formula";
import { cellName } from "../data/columns.js";
import type { Selection } from "../data/observations.js";
import { didYouMean, memberName } from "../parameters/names.js";
import type { Identity } from "../parameters/options.js";
import type { Parameters } from "../parameters/parameters.js";
import { exactModel } from "./exact-model.js";
import type { Model } from "./model.js";
import type { Input, Term } from "./term.js";

/** The matrices of a fit are dense, so that its time grows with the cube of the number of parameters. */
const MAX_LEVELS = 2000;

/** One side of a formula, whose names have been sorted into columns and parameters. */
export class FormulaTerm implements Term {
  readonly inputs: Input[];
  /** The parameters that stand alone, which are all but those like `a[group]`. */
  readonly plain: string[];

  constructor(
    readonly expression: Expression,
    isColumn: (name: string) => boolean,
    declared: readonly string[] = [],
  ) {
    const { names, lookups, comparisons } = expression;
    const categories = new Set([...lookups, ...comparisons].map(({ column }) => column));
    this.plain = names.filter((name) => !isColumn(name));
    this.inputs = [
      ...names.filter(isColumn).map((name): Input => ({ name, kind: "number" })),
      ...[...categories].map((name): Input => ({ name, kind: "category", declared: declared.includes(name) })),
    ];
  }

  /** Whether it is nothing but the name of a column. */
  get isColumn(): boolean {
    const no = () => false;
    const name = (other: string) => !this.plain.includes(other);
    return (
      this.inputs.length === 1 && this.expression.fold({ name, number: no, lookup: no, comparison: no, apply: no })
    );
  }

  /** The parameters that it has on these data. */
  parametersOn(selection: Selection): Identity[] {
    const { categories } = this.dataOf(selection);
    for (const { column, level } of this.expression.comparisons) {
      const levels = categories.get(column)?.levels ?? [];
      if (!levels.includes(level))
        throw new RangeError(`No row has "${level}" in column "${column}".${didYouMean(level, levels)}`);
    }
    const families = new Map(this.plain.map((name) => [name, name]));
    for (const { name, column } of this.expression.lookups) {
      if (this.plain.includes(name))
        throw new RangeError(`"${name}" cannot be one parameter and also ${memberName(name, column)}. Rename one.`);
      const levels = categories.get(column)?.levels ?? [];
      if (levels.length > MAX_LEVELS) {
        throw new RangeError(
          `Column "${column}" has ${levels.length} levels, but ${memberName(name, column)} takes at most ${MAX_LEVELS}.`,
        );
      }
      for (const level of levels) families.set(memberName(name, level), name);
    }
    const order = this.namesInOrder();
    const identities = [...families].map(([name, family]) => ({ name, family }));
    return identities.sort((first, second) => order.indexOf(first.family) - order.indexOf(second.family));
  }

  private namesInOrder(): string[] {
    const names: string[] = [];
    const note = (name: string) => names.push(name);
    this.expression.fold({ name: note, lookup: note, number: () => 0, comparison: () => 0, apply: () => 0 });
    return names;
  }

  bind(selection: Selection, parameters: Parameters): Model {
    const { numbers, categories } = this.dataOf(selection);
    const known = new Set(parameters.names);
    for (const { name, column } of this.expression.lookups) {
      const { levels, codes } = categories.get(column) as Category;
      const code = levels.findIndex((level) => !known.has(memberName(name, level)));
      if (code < 0) continue;
      const cell = cellName({ label: `column "${column}"` }, selection.placeOf(codes.indexOf(code)));
      throw new RangeError(`${cell} is "${levels[code]}", but the fit has no ${memberName(name, levels[code])}.`);
    }
    const values = new Map<string, number | Float64Array>([...parameters.fixed, ...numbers]);
    const bound = this.expression.bind(parameters.free, values, selection.rows, categories);
    return { ...exactModel(bound, selection.rows, parameters), sums: bound };
  }

  /** The columns by name. One that is read both as numbers and as a category is in both maps. */
  dataOf({ columns }: Selection) {
    const numbers = new Map<string, Float64Array>();
    const categories = new Map<string, Category>();
    for (const [k, { name }] of this.inputs.entries()) {
      const { values, levels } = columns[k];
      if (levels) categories.set(name, { levels: levels.map(String), codes: values });
      else numbers.set(name, values);
    }
    return { numbers, categories };
  }
}

interface Category {
  readonly levels: string[];
  readonly codes: Float64Array;
}
