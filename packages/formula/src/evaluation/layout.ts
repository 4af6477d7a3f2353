import type { Application, Node } from "../graph/graph.js";

/** Gives each node an offset in one memory. A block is used again once its last reader has run. */
export function layOut(
  nodes: readonly Node[],
  outputs: readonly Node[],
  width: number,
  isRun: (node: Node) => node is Application,
) {
  const operands = (node: Node) => (isRun(node) ? new Set(node.operands) : []);
  const lastReader = new Map<Node, Node | undefined>();
  for (const node of nodes) if (node.onRows) for (const operand of operands(node)) lastReader.set(operand, node);
  for (const output of outputs) lastReader.set(output, undefined);

  const offsets = new Map<Node, number>();
  const free: number[] = [];
  let size = 0;
  for (const node of nodes) {
    for (const operand of operands(node)) {
      if (operand.onRows && lastReader.get(operand) === node) free.push(offsets.get(operand) as number);
    }
    const reused = node.onRows && isRun(node) ? free.pop() : undefined;
    offsets.set(node, reused ?? size);
    if (reused === undefined) size += lastReader.has(node) ? width : 1;
  }
  // A value that is the same in all rows is repeated to fill a block, if it is read as one.
  const repeated = nodes.filter((node) => width > 1 && !node.onRows && lastReader.has(node));
  return { size, repeated, offsetOf: (node: Node) => offsets.get(node) as number };
}
