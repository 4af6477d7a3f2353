import { partial } from "@arcopt/core/operations";
import { type Application, type Graph, type Node, needed } from "./graph.js";

function variableNodes(outputs: readonly Node[]): Application[] {
  return needed(outputs, (node) => node.onInputs).filter(
    (node): node is Application => "operands" in node && node.onInputs,
  );
}

/** `factor` times the derivative of `node` by one of its operands. */
function chained(graph: Graph, factor: Node, node: Application, index: number): Node {
  return graph.apply("chain", factor, partial(graph.apply, node.kind, node.operands, index, node));
}

/** The derivatives of `output` by each of `inputs`, in reverse mode: all of them together cost a few times `output`. */
export function gradientOf(graph: Graph, output: Node, inputs: readonly Node[]): Node[] {
  const adjoints = new Map([[output, graph.one]]);
  const adjoint = (node: Node) => adjoints.get(node) ?? graph.zero;
  for (const node of variableNodes([output]).reverse()) {
    node.operands.forEach((operand, index) => {
      if (!operand.onInputs) return;
      adjoints.set(operand, graph.apply("add", adjoint(operand), chained(graph, adjoint(node), node, index)));
    });
  }
  return inputs.map(adjoint);
}

/** The derivatives of `outputs` along a direction, in forward mode. `direction` maps inputs to their components. */
export function derivativesAlong(graph: Graph, outputs: readonly Node[], direction: Iterable<[Node, Node]>): Node[] {
  const tangents = new Map(direction);
  const tangent = (node: Node) => tangents.get(node) ?? graph.zero;
  for (const node of variableNodes(outputs)) {
    node.operands.forEach((operand, index) => {
      if (tangent(operand) === graph.zero) return;
      tangents.set(node, graph.apply("add", tangent(node), chained(graph, tangent(operand), node, index)));
    });
  }
  return outputs.map(tangent);
}
