import { type Application, type Graph, type Node, needed } from "./graph.js";
import { LOG_SQRT_2PI } from "./special.js";

/** The derivative of `y` by its first or second operand. At a kink it is that of one side, so a solver can leave. */
function partial(graph: Graph, y: Application, second: boolean): Node {
  const at = graph.apply.bind(graph);
  const { a, b = a } = y;
  const square = (u: Node) => at("multiply", u, u);
  const over = (u: Node) => at("divide", 1, u);
  const oneLessSquare = () => at("multiply", at("subtract", 1, a), at("add", 1, a));
  const logDensity = () => at("subtract", at("multiply", -0.5, square(a)), LOG_SQRT_2PI);
  const where = (bWins: Node) => (second ? bWins : at("subtract", 1, bWins));
  switch (y.kind) {
    case "add":
      return graph.one;
    case "subtract":
      return graph.constant(second ? -1 : 1);
    case "negate":
      return graph.constant(-1);
    case "multiply":
    case "chain":
      return second ? a : b;
    case "divide":
      return second ? at("chain", y, at("negate", over(b))) : over(b);
    case "pow":
      return second ? at("chain", y, at("log", a)) : at("chain", b, at("pow", a, at("subtract", b, 1)));
    case "atan2":
      return at("divide", second ? at("negate", a) : b, at("add", square(a), square(b)));
    case "hypot":
      return at("chain", second ? b : a, over(y));
    case "max":
      return where(at("less", a, b));
    case "min":
      return where(at("less", b, a));
    case "abs":
      return at("subtract", 1, at("multiply", 2, at("less", a, 0)));
    case "acos":
      return at("divide", -1, at("sqrt", oneLessSquare()));
    case "acosh":
      return over(at("sqrt", at("negate", oneLessSquare())));
    case "asin":
      return over(at("sqrt", oneLessSquare()));
    case "asinh":
      return over(at("hypot", a, 1));
    case "atan":
      return over(at("add", 1, square(a)));
    case "atanh":
      return over(oneLessSquare());
    case "cbrt":
      return at("divide", 1 / 3, square(y));
    case "cos":
      return at("negate", at("sin", a));
    case "cosh":
      return at("sinh", a);
    case "exp":
      return y;
    case "expm1":
      return at("exp", a);
    case "log":
      return over(a);
    case "log10":
      return at("divide", Math.LOG10E, a);
    case "log1p":
      return over(at("add", 1, a));
    case "log2":
      return at("divide", Math.LOG2E, a);
    case "sin":
      return at("cos", a);
    case "sinh":
      return at("cosh", a);
    case "sqrt":
      return at("divide", 0.5, y);
    case "tan":
      return at("add", 1, square(y));
    case "tanh":
      return square(over(at("cosh", a)));
    case "lgamma":
      return at("digamma", a);
    case "gamma":
      return at("multiply", y, at("digamma", a));
    case "digamma":
      return at("trigamma", a);
    case "erf":
    case "erfc":
      return at("multiply", (y.kind === "erf" ? 2 : -2) / Math.sqrt(Math.PI), at("exp", at("negate", square(a))));
    case "pnorm":
      return at("exp", logDensity());
    case "logPnorm":
      return at("exp", at("subtract", logDensity(), y));
    case "plogis":
      return at("multiply", y, at("plogis", at("negate", a)));
    case "softplus":
      return at("plogis", a);
    case "less":
    case "ceil":
    case "floor":
    case "round":
    case "sign":
    case "trunc":
      return graph.zero;
    case "trigamma":
      throw new Error("Formulas have no third derivatives.");
  }
}

function variableNodes(outputs: readonly Node[]): Application[] {
  return needed(outputs, (node) => node.onInputs).filter((node): node is Application => "a" in node && node.onInputs);
}

/** The derivatives of `output` by each of `inputs`, in reverse mode: all of them together cost a few times `output`. */
export function gradientOf(graph: Graph, output: Node, inputs: readonly Node[]): Node[] {
  const adjoints = new Map([[output, graph.one]]);
  const adjoint = (node: Node) => adjoints.get(node) ?? graph.zero;
  for (const node of variableNodes([output]).reverse()) {
    [node.a, node.b].forEach((operand, index) => {
      if (!operand?.onInputs) return;
      const share = graph.apply("chain", adjoint(node), partial(graph, node, index === 1));
      adjoints.set(operand, graph.apply("add", adjoint(operand), share));
    });
  }
  return inputs.map(adjoint);
}

/** The derivatives of `outputs` along a direction, in forward mode. `direction` maps inputs to their components. */
export function derivativesAlong(graph: Graph, outputs: readonly Node[], direction: Iterable<[Node, Node]>): Node[] {
  const tangents = new Map(direction);
  const tangent = (node: Node) => tangents.get(node) ?? graph.zero;
  for (const node of variableNodes(outputs)) {
    [node.a, node.b].forEach((operand, index) => {
      if (operand === undefined || tangent(operand) === graph.zero) return;
      const share = graph.apply("chain", tangent(operand), partial(graph, node, index === 1));
      tangents.set(node, graph.apply("add", tangent(node), share));
    });
  }
  return outputs.map(tangent);
}
