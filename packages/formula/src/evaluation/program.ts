import { type Application, type Node, needed } from "../graph/graph.js";
import { instruction, interpret, interpreter, isArithmetic } from "./kernels.js";
import { vectorize } from "./vectorize.js";

/** Rows evaluated at once: enough to hide the interpreter's cost, few enough for the operands to stay in cache. */
const BLOCK = 256;

/** From this many rows on, compiling to WebAssembly takes less time than it saves in a fit. */
export const MANY_ROWS = 10_000;

/** The most columns kept for costly expressions of the data alone, such as `lgamma(y + 1)`. */
const MAX_STORED = 16;

/**
 * Receives the rows from `first` to `first + count`. `blocks[k][i]` is output `k` in row `first + i`. The blocks are
 * lent for the call, and must not be changed.
 */
export type BlockVisitor = (blocks: readonly Float64Array[], first: number, count: number) => void;

/** Evaluates its outputs in every row, at the given inputs. */
export type Program = (inputs: ArrayLike<number>, visit: BlockVisitor) => void;

/** Compiles programs over one table, which share the columns that they derive from it. */
export function compiler(rows: number): (outputs: readonly Node[]) => Program {
  const stored = new Map<Node, Float64Array>();
  const isCostly = (node: Node) => "operands" in node && node.onRows && !node.onInputs && !isArithmetic(node.kind);
  return (outputs) => {
    for (const node of needed(outputs, (inner) => !isCostly(inner))) {
      if (!isCostly(node) || stored.has(node) || stored.size === MAX_STORED) continue;
      const column = new Float64Array(rows);
      compile([node], rows, stored)([], ([block], first, count) => column.set(block.subarray(0, count), first));
      stored.set(node, column);
    }
    return compile(outputs, rows, stored);
  };
}

/** Gives each node an offset in one memory. A block is used again once its last reader has run. */
function layOut(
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

function compile(outputs: readonly Node[], rows: number, stored: ReadonlyMap<Node, Float64Array>): Program {
  const isRun = (node: Node): node is Application => "operands" in node && !stored.has(node);
  const nodes = needed(outputs, isRun);
  const width = Math.min(rows, BLOCK);
  const { size, repeated, offsetOf } = layOut(nodes, outputs, width, isRun);
  const instructions = (onRows: boolean) =>
    nodes
      .filter(isRun)
      .filter((node) => node.onRows === onRows)
      .map((node) => instruction(node.kind, offsetOf(node), node.operands.map(offsetOf)));
  const [once, perBlock] = [instructions(false), instructions(true)];
  const places = { size, outputs: outputs.map(offsetOf), uniform: new Set(repeated.map(offsetOf)) };
  const { memory, run } = (rows >= MANY_ROWS && vectorize(perBlock, places)) || interpreter(perBlock, size);

  const inputs: { to: number; index: number }[] = [];
  const columns: { to: number; values: Float64Array }[] = [];
  const lookups: { to: number; indices: Int32Array }[] = [];
  for (const node of nodes) {
    const to = offsetOf(node);
    const values = node.kind === "column" ? node.values : stored.get(node);
    if (values) columns.push({ to, values });
    else if (node.kind === "constant") memory[to] = node.value;
    else if (node.kind !== "input") continue;
    else if (typeof node.slot === "number") inputs.push({ to, index: node.slot });
    else lookups.push({ to, indices: node.slot });
  }
  const blocks = places.outputs.map((offset) => memory.subarray(offset, offset + width));

  return (point, visit) => {
    for (const { to, index } of inputs) memory[to] = point[index];
    interpret(once, memory, 0, 1);
    for (const to of places.uniform) memory.fill(memory[to], to, to + width);
    for (let first = 0; first < rows; first += width) {
      const count = Math.min(width, rows - first);
      for (const { to, values } of columns) memory.set(values.subarray(first, first + count), to);
      for (const { to, indices } of lookups) {
        for (let i = 0; i < count; i++) memory[to + i] = indices[first + i] < 0 ? 0 : point[indices[first + i]];
      }
      run(count);
      visit(blocks, first, count);
    }
  };
}
