import { OPERATIONS, type Operation } from "@arcopt/core/operations";

interface Common {
  /** Operands have smaller ids than their users, so sorting by id gives an order of evaluation. */
  readonly id: number;
  /** Whether the value depends on the inputs, and whether it differs between rows. */
  readonly onInputs: boolean;
  readonly onRows: boolean;
}

type Content =
  | { readonly kind: "constant"; readonly value: number }
  | { readonly kind: "input"; readonly index: number }
  | { readonly kind: "column"; readonly values: Float64Array }
  | { readonly kind: Operation; readonly a: Node; readonly b: Node | undefined };

export type Node = Common & Content;
export type Application = Extract<Node, { a: Node }>;

function isConstant(node: Node | undefined, value: number): boolean {
  return node?.kind === "constant" && node.value === value;
}

/** The nodes that `outputs` need, in an order of evaluation. The search ends at nodes for which `enter` is false. */
export function needed(outputs: readonly Node[], enter: (node: Application) => boolean): Node[] {
  const found = new Set(outputs);
  for (const node of found) {
    if ("a" in node && enter(node)) found.add(node.a).add(node.b ?? node.a);
  }
  return [...found].sort((first, second) => first.id - second.id);
}

/** Builds expressions in which equal subexpressions are one node, and constants are folded. */
export class Graph {
  private readonly nodes = new Map<unknown, Node>();
  readonly zero = this.constant(0);
  readonly one = this.constant(1);

  constant(value: number): Node {
    return this.intern(Object.is(value, -0) ? "-0" : value, { kind: "constant", value }, false, false);
  }

  input(index: number): Node {
    return this.intern(`input ${index}`, { kind: "input", index }, true, false);
  }

  column(values: Float64Array): Node {
    return this.intern(values, { kind: "column", values }, false, true);
  }

  apply(kind: Operation, first: Node | number, second?: Node | number): Node {
    let a = typeof first === "number" ? this.constant(first) : first;
    let b = typeof second === "number" ? this.constant(second) : second;
    if (a.kind === "constant" && (b === undefined || b.kind === "constant")) {
      return this.constant(OPERATIONS[kind](a.value, b?.value ?? 0));
    }
    // Symmetric operations get one order, with a constant first.
    const symmetric = kind === "add" || kind === "multiply" || kind === "chain";
    if (b && symmetric && a.kind !== "constant" && (b.kind === "constant" || b.id < a.id)) [a, b] = [b, a];
    return (
      this.simplify(kind, a, b ?? a) ??
      this.intern(`${kind} ${a.id} ${b?.id}`, { kind, a, b }, a.onInputs || !!b?.onInputs, a.onRows || !!b?.onRows)
    );
  }

  /** Rewrites that keep the domain. Those of `log` and of `1 - p` also keep likelihoods finite far out in the tails. */
  private simplify(kind: Operation, a: Node, b: Node): Node | undefined {
    switch (kind) {
      case "add":
        return isConstant(a, 0) ? b : undefined;
      case "subtract":
        if (isConstant(a, 1) && (b.kind === "plogis" || b.kind === "pnorm")) {
          return this.apply(b.kind, this.apply("negate", b.a));
        }
        return isConstant(b, 0) ? a : undefined;
      case "chain":
      case "multiply":
        if (kind === "chain" && isConstant(a, 0)) return this.zero;
        return isConstant(a, 1) ? b : isConstant(a, -1) ? this.apply("negate", b) : undefined;
      case "divide":
        return isConstant(b, 1) ? a : undefined;
      case "negate":
        return a.kind === "negate" ? a.a : undefined;
      case "pow":
        return b.kind === "constant" ? this.smallPower(a, b.value) : undefined;
      case "log":
        if (a.kind === "plogis") return this.apply("negate", this.apply("softplus", this.apply("negate", a.a)));
        return a.kind === "exp" ? a.a : a.kind === "pnorm" ? this.apply("logPnorm", a.a) : undefined;
      default:
        return undefined;
    }
  }

  /** A few products are much quicker than `Math.pow`. */
  private smallPower(base: Node, exponent: number): Node | undefined {
    if (!Number.isInteger(exponent) || exponent === 0 || Math.abs(exponent) > 4) return undefined;
    let product = base;
    for (let k = 1; k < Math.abs(exponent); k++) product = this.apply("multiply", product, base);
    return exponent < 0 ? this.apply("divide", 1, product) : product;
  }

  private intern(key: unknown, content: Content, onInputs: boolean, onRows: boolean): Node {
    let node = this.nodes.get(key);
    if (node === undefined) {
      node = { id: this.nodes.size, onInputs, onRows, ...content };
      this.nodes.set(key, node);
    }
    return node;
  }
}
