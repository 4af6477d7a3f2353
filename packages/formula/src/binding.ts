import { type TableFormula, tableFormula } from "./evaluation/table.js";
import type { Node, Slot } from "./graph/graph.js";
import { quote } from "./language/error.js";
import { type Comparison, finder, type Lookup, nameAt } from "./language/names.js";
import { build, type NamedLeaf, newGraph, type Step } from "./language/steps.js";

/** A column whose values are levels, such as "treated" and "control". */
export interface Category {
  readonly levels: readonly string[];
  /** The index in `levels` for each row. Any other number marks a missing value, and the row's result is NaN. */
  readonly codes: ArrayLike<number>;
}

/** Ties the names of expressions to variables and data, in one graph. */
export class Binding {
  readonly graph = newGraph();
  private readonly variables: readonly string[];
  private readonly indexOf: (name: string) => number | undefined;
  private readonly known: (name: string) => number | Float64Array | undefined;
  private readonly categories: (name: string) => Category | undefined;
  private readonly lookups: Int32Array[] = [];
  /** The variables that a lookup reads, and those that are named directly. */
  private readonly lookedUp = new Set<number>();
  private readonly named = new Set<number>();

  constructor(
    variables: readonly string[],
    values: ReadonlyMap<string, number | Float64Array>,
    private readonly rows: number,
    categories: ReadonlyMap<string, Category> = new Map(),
  ) {
    this.variables = [...variables];
    this.indexOf = finder(variables.map((name, index) => [name, index]));
    this.known = finder(values);
    this.categories = finder(categories);
  }

  nodeOf(steps: readonly Step[]): Node {
    return build(this.graph, steps, (leaf: NamedLeaf) => {
      if (leaf.kind === "name") return this.name(leaf.name);
      return leaf.kind === "lookup" ? this.lookup(leaf) : this.comparison(leaf);
    });
  }

  formulaOf(value: Node): TableFormula {
    const { variables, named, lookedUp } = this;
    const direct = [...variables.keys()].filter((index) => named.has(index) || !lookedUp.has(index));
    const slots: Slot[] = [...direct, ...this.lookups];
    return tableFormula(this.graph, value, { variables, slots, rows: this.rows });
  }

  private name(name: string): Node {
    const index = this.indexOf(name);
    if (index !== undefined) {
      this.named.add(index);
      return this.graph.input(index);
    }
    const value = this.valueNamed(name);
    return typeof value === "number" ? this.graph.constant(value) : this.graph.column(this.checked(name, value));
  }

  /** Each row reads its own variable. A column holds the values of the levels that are no variables. */
  private lookup({ name, column }: Lookup): Node {
    const { graph } = this;
    const { levels, codes } = this.category(column);
    const indices = levels.map((level) => this.indexOf(nameAt(name, level)) ?? -1);
    const values = levels.map((level, k) => {
      const value = indices[k] < 0 ? this.valueNamed(nameAt(name, level)) : 0;
      if (typeof value !== "number") throw new TypeError(`${quote(nameAt(name, level))} must be one number.`);
      return value;
    });
    const slot = new Int32Array(this.rows).map((_, row) => indices[codes[row]] ?? -1);
    this.lookups.push(slot);
    for (const index of indices) this.lookedUp.add(index);
    if (!slot.includes(-1)) return graph.input(slot);
    const fixed = new Float64Array(this.rows).map((_, row) => values[codes[row]] ?? NaN);
    return graph.apply("add", graph.input(slot), graph.column(fixed));
  }

  private comparison({ column, level }: Comparison): Node {
    const { levels, codes } = this.category(column);
    const wanted = finder(levels.map((name, code) => [name, code]))(level);
    const matches = levels.map((_, code) => Number(code === wanted));
    return this.graph.column(new Float64Array(this.rows).map((_, row) => matches[codes[row]] ?? NaN));
  }

  private valueNamed(name: string): number | Float64Array {
    const value = this.known(name);
    if (value === undefined) throw new RangeError(`${quote(name)} is not a variable, and has no value.`);
    return value;
  }

  private category(name: string): Category {
    const category = this.categories(name);
    if (category === undefined)
      throw new RangeError(`The levels of column ${quote(name)} are not among the categories.`);
    this.checked(name, category.codes);
    return category;
  }

  private checked<T extends ArrayLike<number>>(name: string, column: T): T {
    if (column.length === this.rows) return column;
    throw new RangeError(`Column ${quote(name)} has ${column.length} rows, not ${this.rows}.`);
  }
}
