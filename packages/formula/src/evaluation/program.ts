import { type Application, type Node, needed } from "../graph/graph.js";
import { instruction, interpret, interpreter, isArithmetic } from "./kernels.js";
import { layOut } from "./layout.js";
import { vectorize } from "./vectorize.js";

/** Rows evaluated at once: enough to hide the interpreter's cost, few enough for the operands to stay in cache. */
const BLOCK = 256;

/** Blocks that lie a power of two apart would compete for the same few lines of the cache. */
const PADDING = 8;

/** From this many rows on, compiling to WebAssembly takes less time than it saves in a fit. */
export const MANY_ROWS = 10_000;

/** A tally of so few blocks rounds no worse than the sum of one block does. */
const BLOCKS_PER_TALLY = 32;

/** The most columns kept for costly expressions of the data alone, such as `lgamma(y + 1)`. */
const MAX_STORED = 16;

/**
 * Receives the rows from `first` to `first + count`. `blocks[k][i]` is output `k` in row `first + i`. The blocks are
 * lent for the call, and must not be changed.
 */
export type BlockVisitor = (blocks: readonly Float64Array[], first: number, count: number) => void;

/**
 * Evaluates its outputs in every row, at the given inputs. The result begins with the sums of its terms over the rows.
 * `lent` holds the columns that the graph's nodes of that kind stand for.
 */
export type Program = (inputs: ArrayLike<number>, visit?: BlockVisitor, lent?: readonly Float64Array[]) => Float64Array;

export type Compiler = (outputs: readonly Node[], terms?: readonly Node[]) => Program;

/** Compiles programs over one table, which share the columns that they derive from it. */
export function compiler(rows: number): Compiler {
  const stored = new Map<Node, Float64Array>();
  const isCostly = (node: Node) => "operands" in node && node.onRows && !node.onInputs && !isArithmetic(node.kind);
  return (outputs, terms = []) => {
    for (const node of needed([...outputs, ...terms], (inner) => !isCostly(inner))) {
      if (!isCostly(node) || stored.has(node) || stored.size === MAX_STORED) continue;
      const column = new Float64Array(rows);
      compile([node], [], rows, stored)([], ([block], first, count) => column.set(block.subarray(0, count), first));
      stored.set(node, column);
    }
    return compile(outputs, terms, rows, stored);
  };
}

function compile(
  outputs: readonly Node[],
  terms: readonly Node[],
  rows: number,
  stored: ReadonlyMap<Node, Float64Array>,
): Program {
  const isRun = (node: Node): node is Application => "operands" in node && !stored.has(node);
  const nodes = needed([...outputs, ...terms], isRun);
  const width = Math.min(rows, BLOCK);
  const stride = width === BLOCK ? BLOCK + PADDING : width;
  const { size, repeated, offsetOf } = layOut(nodes, [...outputs, ...terms], stride, isRun);
  const instructions = (onRows: boolean) =>
    nodes
      .filter(isRun)
      .filter((node) => node.onRows === onRows)
      .map((node) => instruction(node.kind, offsetOf(node), node.operands.map(offsetOf)));
  const [once, perBlock] = [instructions(false), instructions(true)];

  // In a long table each term is added, row by row, to a block of its own, which is summed only now and then.
  const isLong = rows >= MANY_ROWS;
  const tallies = terms.map((term, k) => (isLong ? size + k * stride : offsetOf(term)));
  if (isLong) for (const [k, to] of tallies.entries()) perBlock.push(instruction("add", to, [to, offsetOf(terms[k])]));
  const places = {
    size: size + (isLong ? terms.length * stride : 0),
    outputs: [...outputs.map(offsetOf), ...tallies],
    uniform: new Set(repeated.map(offsetOf)),
  };
  const { memory, run } = (isLong && vectorize(perBlock, places)) || interpreter(perBlock, places.size);
  const { loadPoint, loadRows } = loaders(nodes, memory, offsetOf, stored);
  const blocks = outputs.map((node) => memory.subarray(offsetOf(node), offsetOf(node) + width));

  return (point, visit, lent = []) => {
    loadPoint(point);
    interpret(once, memory, 0, 1);
    for (const to of places.uniform) memory.fill(memory[to], to, to + width);
    const sums = new Float64Array(2 * terms.length);
    for (let first = 0, tallied = 0; first < rows; first += width) {
      const count = Math.min(width, rows - first);
      if (isLong && tallied === 0) memory.fill(0, size, places.size);
      loadRows(point, lent, first, count);
      run(count);
      visit?.(blocks, first, count);
      // The last block may be short, and so has a tally to itself.
      if (isLong && ++tallied < BLOCKS_PER_TALLY && first + 2 * width <= rows) continue;
      addUp(memory, tallies, count, sums);
      tallied = 0;
    }
    for (let k = 0; k < terms.length; k++) sums[k] += sums[terms.length + k];
    return sums;
  };
}

/** Adds blocks to the first half of `sums`, and what each addition has rounded away to the second (Knuth's two-sum). */
function addUp(memory: Float64Array, offsets: readonly number[], count: number, sums: Float64Array): void {
  for (let k = 0; k < offsets.length; k++) {
    let part = 0;
    for (let i = offsets[k], end = i + count; i < end; i++) part += memory[i];
    const sum = sums[k] + part;
    const added = sum - sums[k];
    if (Number.isFinite(sum)) sums[offsets.length + k] += sums[k] - (sum - added) + (part - added);
    sums[k] = sum;
  }
}

/** Writes the constants to memory, and gives the functions that write the point and a block of each column. */
function loaders(
  nodes: readonly Node[],
  memory: Float64Array,
  offsetOf: (node: Node) => number,
  stored: ReadonlyMap<Node, Float64Array>,
) {
  const inputs: { to: number; index: number }[] = [];
  const columns: { to: number; source: Float64Array | number }[] = [];
  const lookups: { to: number; indices: Int32Array }[] = [];
  for (const node of nodes) {
    const to = offsetOf(node);
    const source = node.kind === "column" ? node.values : node.kind === "lent" ? node.index : stored.get(node);
    if (source !== undefined) columns.push({ to, source });
    else if (node.kind === "constant") memory[to] = node.value;
    else if (node.kind !== "input") continue;
    else if (typeof node.slot === "number") inputs.push({ to, index: node.slot });
    else lookups.push({ to, indices: node.slot });
  }
  return {
    loadPoint(point: ArrayLike<number>): void {
      for (const { to, index } of inputs) memory[to] = point[index];
    },
    loadRows(point: ArrayLike<number>, lent: readonly Float64Array[], first: number, count: number): void {
      for (const { to, source } of columns) {
        memory.set((typeof source === "number" ? lent[source] : source).subarray(first, first + count), to);
      }
      for (const { to, indices } of lookups) {
        for (let i = 0; i < count; i++) memory[to + i] = indices[first + i] < 0 ? 0 : point[indices[first + i]];
      }
    },
  };
}
