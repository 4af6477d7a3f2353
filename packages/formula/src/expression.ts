import type { Operation } from "@arcopt/core/operations";
import { Binding, type Category } from "./binding.js";
import type { TableFormula } from "./evaluation/table.js";
import { type Node, needed } from "./graph/graph.js";
import { type Comparison, type Lookup, Names, type Scope } from "./language/names.js";
import { build, type NamedLeaf, newGraph, type Step, stepsOf } from "./language/steps.js";
import { readSides } from "./language/syntax.js";

/** What `fold` does with each kind of part of an expression. */
export interface Folder<T> {
  number(value: number): T;
  name(name: string): T;
  lookup(name: string, column: string): T;
  /** The value is 1 in the rows where the column has this level, and 0 in the others. */
  comparison(column: string, level: string): T;
  apply(operation: Operation, operands: T[]): T;
}

/** One side of a formula. */
export interface Expression {
  /** The names that it uses as numbers, in order of appearance. */
  readonly names: readonly string[];
  /** Each distinct `name[column]`. */
  readonly lookups: readonly Lookup[];
  /** Each distinct `column == "level"`. */
  readonly comparisons: readonly Comparison[];
  /**
   * Makes each name a variable, or gives it a value: one number, or a column of `rows` numbers, which is not copied.
   * The columns of lookups and comparisons come from `categories`. A lookup needs `name[level]` for each of the levels.
   */
  bind(
    variables: readonly string[],
    values: ReadonlyMap<string, number | Float64Array>,
    rows: number,
    categories?: ReadonlyMap<string, Category>,
  ): TableFormula;
  /** Computes something from the expression's primitive operations, operands first. Equal parts are visited once. */
  fold<T>(folder: Folder<T>): T;
}

/**
 * Reads `expression` or `response ~ expression`, for evaluation over data. With a `scope`, any other name is an error,
 * and each name is spelled as the scope spells it.
 * @throws FormulaError
 */
export function parseFormula(
  text: string,
  scope?: Scope,
): { response: Expression | undefined; expression: Expression } {
  const { sides, fail } = readSides(text, "formula");
  const names = new Names(scope, true, fail);
  const [expression, response] = sides.map((side) => expressionOf(stepsOf(side, names, fail))).reverse();
  return { response, expression };
}

/** The plain names among the steps, in order of appearance. */
export function namesIn(steps: readonly Step[]): string[] {
  return [...new Set(steps.flatMap((step) => (step.kind === "name" ? [step.name] : [])))];
}

function distinct<T>(items: T[]): T[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}

function expressionOf(steps: readonly Step[]): Expression {
  return {
    names: namesIn(steps),
    lookups: distinct(
      steps.flatMap((step) => (step.kind === "lookup" ? { name: step.name, column: step.column } : [])),
    ),
    comparisons: distinct(
      steps.flatMap((step) => (step.kind === "comparison" ? { column: step.column, level: step.level } : [])),
    ),
    bind(variables, values, rows, categories) {
      const binding = new Binding(variables, values, rows, categories);
      return binding.formulaOf(binding.nodeOf(steps));
    },
    fold: (folder) => fold(steps, folder),
  };
}

function fold<T>(steps: readonly Step[], folder: Folder<T>): T {
  const graph = newGraph();
  const leaves: NamedLeaf[] = [];
  const root = build(graph, steps, (leaf) => graph.input(leaves.push(leaf) - 1));
  const ofLeaf = (leaf: NamedLeaf) => {
    if (leaf.kind === "name") return folder.name(leaf.name);
    return leaf.kind === "lookup" ? folder.lookup(leaf.name, leaf.column) : folder.comparison(leaf.column, leaf.level);
  };
  const results = new Map<Node, T>();
  const resultOf = (node: Node) => results.get(node) as T;
  for (const node of needed([root], () => true)) {
    if ("operands" in node) results.set(node, folder.apply(node.kind, node.operands.map(resultOf)));
    else if (node.kind === "input") results.set(node, ofLeaf(leaves[node.slot as number]));
    else if (node.kind === "constant") results.set(node, folder.number(node.value));
  }
  return resultOf(root);
}
