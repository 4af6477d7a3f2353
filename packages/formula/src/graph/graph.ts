import { type Apply, evaluate, type Operation } from "@arcopt/core/operations";

interface Common {
  /** Operands have smaller ids than their users, so sorting by id gives an order of evaluation. */
  readonly id: number;
  /** Whether the value depends on the inputs, and whether it differs between rows. */
  readonly onInputs: boolean;
  readonly onRows: boolean;
}

/** Which input to read: the same one in every row, or one for each row, where −1 stands for none and reads as 0. */
export type Slot = number | Int32Array;

type Content =
  | { readonly kind: "constant"; readonly value: number }
  | { readonly kind: "input"; readonly slot: Slot }
  | { readonly kind: "column"; readonly values: Float64Array }
  | { readonly kind: "lent"; readonly index: number }
  | { readonly kind: Operation; readonly operands: readonly Node[] };

export type Node = Common & Content;
export type Application = Extract<Node, { kind: Operation }>;

/** May give a simpler node with the same meaning as an operation. */
export type Simplifier = (graph: Graph, kind: Operation, operands: readonly Node[]) => Node | undefined;

const SYMMETRIC: readonly Operation[] = ["add", "multiply", "chain", "weigh"];

/** The nodes that `outputs` need, in an order of evaluation. The search ends at nodes for which `enter` is false. */
export function needed(outputs: readonly Node[], enter: (node: Application) => boolean): Node[] {
  const found = new Set(outputs);
  for (const node of found) {
    if ("operands" in node && enter(node)) for (const operand of node.operands) found.add(operand);
  }
  return [...found].sort((first, second) => first.id - second.id);
}

/** Builds expressions in which equal subexpressions are one node, and constants are folded. */
export class Graph {
  private readonly nodes = new Map<unknown, Node>();
  readonly zero = this.constant(0);
  readonly one = this.constant(1);

  constructor(private readonly simplify: Simplifier) {}

  constant(value: number): Node {
    return this.intern(Object.is(value, -0) ? "-0" : value, { kind: "constant", value }, false, false);
  }

  input(slot: Slot): Node {
    const onRows = typeof slot !== "number";
    return this.intern(onRows ? slot : `input ${slot}`, { kind: "input", slot }, true, onRows);
  }

  column(values: Float64Array): Node {
    return this.intern(values, { kind: "column", values }, false, true);
  }

  /** A column that is given anew with each evaluation, so that nothing computed from it may be kept. */
  lent(index: number): Node {
    return this.intern(`lent ${index}`, { kind: "lent", index }, true, true);
  }

  node(value: Node | number): Node {
    return typeof value === "number" ? this.constant(value) : value;
  }

  readonly apply: Apply<Node> = (kind, ...given) => {
    const operands = given.filter((operand) => operand !== undefined).map((operand) => this.node(operand));
    if (operands.every((operand) => operand.kind === "constant")) {
      return this.constant(evaluate(kind, operands[0].value, operands[1]?.value, operands[2]?.value));
    }
    // Symmetric operations get one order, with a constant first.
    const [a, b] = operands;
    if (SYMMETRIC.includes(kind) && a.kind !== "constant" && (b.kind === "constant" || b.id < a.id)) operands.reverse();
    return (
      this.simplify(this, kind, operands) ??
      this.intern(
        `${kind} ${operands[0].id} ${operands[1]?.id} ${operands[2]?.id}`,
        { kind, operands },
        operands.some((operand) => operand.onInputs),
        operands.some((operand) => operand.onRows),
      )
    );
  };

  private intern(key: unknown, content: Content, onInputs: boolean, onRows: boolean): Node {
    let node = this.nodes.get(key);
    if (node === undefined) {
      node = { id: this.nodes.size, onInputs, onRows, ...content };
      this.nodes.set(key, node);
    }
    return node;
  }
}
