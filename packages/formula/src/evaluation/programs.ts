import { derivativesAlong, gradientOf } from "../graph/derivatives.js";
import { type Graph, type Node, needed, type Slot } from "../graph/graph.js";
import { compiler } from "./program.js";
import { type Entry, type Summation, summation } from "./sums.js";

/** Past this many slots × nodes, a Hessian is assembled from products rather than compiled whole. */
const MAX_HESSIAN_NODES = 50_000;

export interface Layout {
  readonly variables: readonly string[];
  readonly slots: readonly Slot[];
  readonly rows: number;
}

function lazy<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}

/** The programs for a value and its derivatives. Each is compiled when it is first needed. */
export function programsOf(graph: Graph, value: Node, { variables, slots, rows }: Layout) {
  const at = graph.apply;
  const n = variables.length;
  const compile = compiler(rows);
  const inputs = slots.map((slot) => graph.input(slot));
  const slopes = lazy(() => gradientOf(graph, value, inputs));
  const along = (j: number, nodes: readonly Node[]) => derivativesAlong(graph, nodes, [[inputs[j], graph.one]]);
  const triangle = () => inputs.flatMap((_, j) => along(j, slopes().slice(0, j + 1)));

  const vector = (nodes: readonly Node[]) => {
    const entries = nodes.map((node, j) => ({ node, row: 0, column: slots[j] }));
    return summation(compile, entries, 0);
  };

  /** The entries list each pair of slots once. The sum and its transpose are added, so a slot with itself is halved. */
  const symmetric = (entries: readonly Entry[], order: number): Summation => {
    const halved = entries
      .filter(({ node }) => node !== graph.zero)
      .map((entry) => (entry.row === entry.column ? { ...entry, node: at("multiply", 0.5, entry.node) } : entry));
    const sum = summation(compile, halved, order);
    return (x, out, lent) => mirrored(sum(x, out, lent), order, 1);
  };

  /** The direction follows the point among the inputs. */
  const product = (weight: Node) => {
    const later = (slot: Slot) => (typeof slot === "number" ? n + slot : slot.map((k) => (k < 0 ? -1 : n + k)));
    const direction = slots.map((slot, j): [Node, Node] => [inputs[j], graph.input(later(slot))]);
    return vector(derivativesAlong(graph, slopes(), direction).map((node) => at("chain", weight, node)));
  };

  const hessian = (weight: Node): Summation => {
    const used = new Set(needed(slopes(), (node) => node.onInputs));
    const curved = [...slots.keys()].filter((j) => used.has(inputs[j]));
    if (curved.length * (curved.length + used.size) > MAX_HESSIAN_NODES) return fromProducts(product(weight), n);
    const entries = curved.flatMap((j, place) => {
      const earlier = curved.slice(0, place + 1).map((k) => slopes()[k]);
      const row = along(j, earlier).map((node) => at("chain", weight, node));
      return row.map((node, k) => ({ node, row: slots[j], column: slots[curved[k]] }));
    });
    return symmetric(entries, n);
  };

  const residual = () => at("multiply", at("subtract", value, graph.lent(0)), graph.lent(1));
  const crossProducts = () => {
    const columns = [...slopes().map((slope) => at("chain", slope, graph.lent(1))), residual()];
    const places = [...slots, n];
    const entries = columns.flatMap((a, j) =>
      columns.slice(0, j + 1).map((b, k) => ({ node: at("multiply", a, b), row: places[j], column: places[k] })),
    );
    return symmetric(entries, n + 1);
  };

  return {
    byOrder: [
      lazy(() => compile([value])),
      lazy(() => compile([value, ...slopes()])),
      lazy(() => compile([value, ...slopes(), ...triangle()])),
    ],
    value: lazy(() => compile([], [value])),
    gradient: lazy(() => vector(slopes())),
    product: lazy(() => product(graph.one)),
    hessian: lazy(() => hessian(graph.one)),
    weightedHessian: lazy(() => hessian(graph.lent(0))),
    sumOfSquares: lazy(() => compile([], [at("multiply", residual(), residual())])),
    crossProducts: lazy(crossProducts),
  };
}

/** Replaces a matrix by `factor` times the sum of it and its transpose. */
function mirrored(matrix: Float64Array, n: number, factor: number): Float64Array {
  for (let j = 0; j < n; j++) {
    for (let k = 0; k <= j; k++) {
      matrix[j * n + k] = matrix[k * n + j] = factor * matrix[j * n + k] + factor * matrix[k * n + j];
    }
  }
  return matrix;
}

function fromProducts(product: Summation, n: number): Summation {
  return (x, out, lent) => {
    const both = new Float64Array(2 * n);
    both.set(x);
    for (let j = 0; j < n; j++) {
      both.fill(0, n)[n + j] = 1;
      product(both, out.subarray(j * n, (j + 1) * n), lent);
    }
    return mirrored(out, n, 0.5);
  };
}
