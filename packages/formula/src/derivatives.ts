import { partial } from "@arcopt/core/operations";
import { type Application, type Graph, type Node, needed } from "./graph.js";

function partialOf(graph: Graph, node: Application, second: boolean): Node | number {
  return partial(graph.apply.bind(graph), node.kind, [node.a, node.b ?? node.a], Number(second), node as Node);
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
      const share = graph.apply("chain", adjoint(node), partialOf(graph, node, index === 1));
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
      const share = graph.apply("chain", tangent(operand), partialOf(graph, node, index === 1));
      tangents.set(node, graph.apply("add", tangent(node), share));
    });
  }
  return outputs.map(tangent);
}
