// Rewrites that keep a formula's domain. They save work, and keep likelihoods finite far out in the tails.
import type { Operation } from "@arcopt/core/operations";
import type { Graph, Node } from "./graph.js";

function isConstant(node: Node, value: number): boolean {
  return node.kind === "constant" && node.value === value;
}

/** The first operand of `node`, if it is an application of `kind`. */
function inside(node: Node | undefined, kind: Operation): Node | undefined {
  return node?.kind === kind ? node.operands[0] : undefined;
}

export function simplify(graph: Graph, kind: Operation, [a, b, c]: readonly Node[]): Node | undefined {
  switch (kind) {
    case "add":
      return isConstant(a, 0) ? b : undefined;
    case "subtract":
      return isConstant(b, 0) ? a : isConstant(a, 1) ? complement(graph, b) : undefined;
    case "chain":
    case "weigh":
    case "multiply":
      return a.kind === "constant" ? scaled(graph, kind, a.value, b) : undefined;
    case "divide":
      return isConstant(b, 1) ? a : undefined;
    case "negate":
      return inside(a, "negate");
    case "pow":
      return b.kind === "constant" ? smallPower(graph, a, b.value) : undefined;
    case "select":
      return a.kind === "constant" ? (Number.isNaN(a.value) ? a : a.value === 0 ? c : b) : undefined;
    case "log":
      return logarithm(graph, a);
    case "log1p": {
      const probability = inside(a, "negate");
      const rest = probability && complement(graph, probability);
      return rest && graph.apply("log", rest);
    }
    case "logit":
      return inside(a, "plogis");
    default:
      return undefined;
  }
}

function scaled(graph: Graph, kind: Operation, factor: number, node: Node): Node | undefined {
  if (factor === 0) return kind === "chain" ? graph.zero : undefined;
  if (Math.abs(factor) === 1) return factor === 1 ? node : graph.apply("negate", node);
  // The three kinds of product differ only where a zero meets a factor that is not finite.
  return kind !== "multiply" && Number.isFinite(factor) ? graph.apply("multiply", factor, node) : undefined;
}

/** `1 - p` as the other tail, where `p` is a distribution function. */
function complement({ apply: at }: Graph, p: Node): Node | undefined {
  if (p.kind === "plogis" || p.kind === "pnorm") return at(p.kind, at("negate", p.operands[0]));
  const logSurvival = inside(inside(p, "negate"), "expm1");
  if (logSurvival) return at("exp", logSurvival);
  const tail = inside(p, "exp");
  if (tail?.kind !== "fisher") return undefined;
  const [v, a, b] = tail.operands;
  return at("exp", at("fisher", at("negate", v), b, a));
}

function logarithm({ apply: at }: Graph, x: Node): Node | undefined {
  if (x.kind === "plogis") return at("negate", at("softplus", at("negate", x.operands[0])));
  return x.kind === "pnorm" ? at("logPnorm", x.operands[0]) : inside(x, "exp");
}

/** A few products are much quicker than `Math.pow`. */
function smallPower({ apply: at }: Graph, base: Node, exponent: number): Node | undefined {
  if (!Number.isInteger(exponent) || exponent === 0 || Math.abs(exponent) > 4) return undefined;
  let product = base;
  for (let k = 1; k < Math.abs(exponent); k++) product = at("multiply", product, base);
  return exponent < 0 ? at("divide", 1, product) : product;
}
