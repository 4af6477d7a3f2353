// A formula as a tree that the search can read, and evaluate in one row at a time.
import { evaluate, type Operation } from "@arcopt/core/operations";
import type { Selection } from "../data/observations.js";
import type { FormulaTerm } from "../models/formula-term.js";
import type { Parameters } from "../parameters/parameters.js";

export interface Node {
  readonly operation?: Operation;
  readonly operands: readonly Node[];
  /** For a parameter, its place among the unknowns. */
  readonly unknown?: number;
  /** The unknowns on which it depends. */
  readonly unknowns: readonly number[];
  readonly variesByRow: boolean;
  /** The most different values that any column which it reads has, and at least 2. */
  readonly points: number;
  /** For a number, a column or a parameter that is held. */
  readonly data?: (row: number) => number;
  /** Whether it is a constant that is not finite, such as a density gives outside its domain. */
  readonly isVoid?: boolean;
}

/** One number that the search looks for. All levels of a family such as `a[group]` share one. */
export interface Unknown {
  readonly family: string;
  /** Its places among the free parameters. */
  readonly places: readonly number[];
  readonly lower: number;
  readonly upper: number;
  /** The caller's start, or NaN. */
  readonly given: number;
}

/** The plain free parameters, and the families in which some level has no start. */
function unknownsOf({ all }: Parameters): Unknown[] {
  const free = all.filter(({ isFixed }) => !isFixed).map((parameter, place) => ({ ...parameter, place }));
  const open = free.filter(({ name, family, value }) => name === family || Number.isNaN(value));
  return [...new Set(open.map(({ family }) => family))].map((family) => {
    const members = open.filter((member) => member.family === family);
    const lower = Math.max(...members.map((member) => member.lower));
    const upper = Math.min(...members.map((member) => member.upper));
    const limits = lower < upper ? { lower, upper } : { lower: -Infinity, upper: Infinity };
    return { family, places: members.map(({ place }) => place), ...limits, given: members[0].value };
  });
}

export class Shape {
  readonly unknowns: Unknown[];
  readonly root: Node;
  /** Operands come before their users. */
  readonly nodes: Node[] = [];

  constructor(term: FormulaTerm, selection: Selection, parameters: Parameters) {
    this.unknowns = unknownsOf(parameters);
    const { numbers, categories } = term.dataOf(selection);
    const add = (node: Partial<Node>) =>
      this.nodes[this.nodes.push({ operands: [], unknowns: [], variesByRow: false, points: 2, ...node }) - 1];
    const parameter = (family: string) => {
      const unknown = this.unknowns.findIndex((other) => other.family === family);
      if (unknown >= 0) return add({ unknown, unknowns: [unknown] });
      const value = parameters.all.find((other) => other.family === family)?.value ?? NaN;
      return add({ data: () => value });
    };
    this.root = term.expression.fold<Node>({
      number: (value) => add({ data: () => value, isVoid: !Number.isFinite(value) }),
      name(name) {
        const column = numbers.get(name);
        return column
          ? add({ data: (row) => column[row], variesByRow: true, points: new Set(column).size })
          : parameter(name);
      },
      lookup: parameter,
      comparison(column, level) {
        const category = categories.get(column);
        return add({ data: (row) => Number(category?.levels[category.codes[row]] === level), variesByRow: true });
      },
      apply: (operation, operands) =>
        unguarded(operation, operands) ??
        add({
          operation,
          operands,
          unknowns: [...new Set(operands.flatMap(({ unknowns }) => unknowns))],
          variesByRow: operands.some(({ variesByRow }) => variesByRow),
          points: Math.max(...operands.map(({ points }) => points)),
        }),
    });
  }

  /** The most unknowns in which the formula is linear all at once, as far as a greedy choice finds them. */
  linearUnknowns(): number[] {
    const singly = [...this.unknowns.keys()].filter((k) => this.isLinearIn([k]));
    if (this.isLinearIn(singly)) return singly;
    const choices = singly.map((first) => {
      const chosen = [first];
      for (const k of singly) if (k !== first && this.isLinearIn([...chosen, k])) chosen.push(k);
      return chosen;
    });
    return choices.reduce((best, choice) => (choice.length > best.length ? choice : best));
  }

  private isLinearIn(unknowns: readonly number[]): boolean {
    const degrees = new Map<Node, number>();
    for (const node of this.nodes) {
      const isChosen = node.unknown !== undefined && unknowns.includes(node.unknown);
      const ofOperands = node.operands.map((operand) => degrees.get(operand) as number);
      degrees.set(node, node.operation ? degreeOf(node.operation, ofOperands) : Number(isChosen));
    }
    return (degrees.get(this.root) as number) <= 1;
  }
}

/** A choice that only guards a function's domain says nothing of where to look, so its live branch stands for it. */
function unguarded(operation: Operation, [, yes, no]: readonly Node[]): Node | undefined {
  if (operation !== "select") return undefined;
  return yes.isVoid ? no : no.isVoid ? yes : undefined;
}

export function isSum(operation: Operation | undefined): boolean {
  return operation === "add" || operation === "subtract" || operation === "negate";
}

export function isProduct(operation: Operation | undefined): boolean {
  return operation === "multiply" || operation === "weigh" || operation === "chain";
}

/** The degree of a polynomial, given those of its operands. It is infinite for anything else. */
function degreeOf(operation: Operation, degrees: readonly number[]): number {
  const highest = Math.max(...degrees);
  if (highest === 0 || isSum(operation)) return highest;
  if (isProduct(operation)) return degrees[0] + degrees[1];
  const isLinear = (operation === "divide" && degrees[1] === 0) || (operation === "select" && degrees[0] === 0);
  return isLinear ? highest : Infinity;
}

/** The node's value in a row, given the values of the unknowns. */
export function valueAt(node: Node, row: number, values: Float64Array, seen = new Map<Node, number>()): number {
  const { operation, operands, data, unknown } = node;
  if (!operation) return data ? data(row) : values[unknown as number];
  let value = seen.get(node);
  if (value === undefined) {
    const [a, b, c] = operands.map((operand) => valueAt(operand, row, values, seen));
    value = evaluate(operation, a, b, c);
    seen.set(node, value);
  }
  return value;
}

/** The parts of a sum with their signs, or of a product with their powers. */
export function partsOf(whole: Node): Map<Node, number> {
  const parts = new Map<Node, number>();
  const splits = isSum(whole.operation)
    ? isSum
    : (operation?: Operation) => isProduct(operation) || operation === "divide";
  const gather = (node: Node, count: number) => {
    const { operation, operands } = node;
    if (!splits(operation)) return void parts.set(node, (parts.get(node) ?? 0) + count);
    if (operands[0] === operands[1] && (operation === "add" || isProduct(operation))) gather(operands[0], 2 * count);
    else for (const [k, operand] of operands.entries()) gather(operand, isInverted(operation, k) ? -count : count);
  };
  gather(whole, 1);
  return parts;
}

function isInverted(operation: Operation | undefined, operand: number): boolean {
  return operation === "negate" || (operand === 1 && (operation === "subtract" || operation === "divide"));
}
