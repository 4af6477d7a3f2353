import { derivativesAlong, gradientOf } from "../graph/derivatives.js";
import { type Graph, type Node, needed, type Slot } from "../graph/graph.js";
import { quote } from "../language/error.js";
import { spreader } from "./dense.js";
import { type BlockVisitor, compiler } from "./program.js";
import { type Target, total } from "./sums.js";

/** Past this many slots × nodes, a Hessian is assembled from products rather than compiled whole. */
const MAX_HESSIAN_NODES = 50_000;

/** An objective with exact derivatives. Each callback returns its result, in `out` if that is given. */
export interface Formula {
  /** The names of the entries of `x`, in order. */
  readonly variables: readonly string[];
  f(x: ArrayLike<number>): number;
  gradient(x: ArrayLike<number>, out?: Float64Array): Float64Array;
  /** Flat by rows. */
  hessian(x: ArrayLike<number>, out?: Float64Array): Float64Array;
  hessianProduct(x: ArrayLike<number>, v: ArrayLike<number>, out?: Float64Array): Float64Array;
}

/** An expression over a table. As an objective, it is the sum over the rows. */
export interface TableFormula extends Formula {
  /**
   * Evaluates the rows a block at a time. The outputs are the value; from order 1 on, the gradient after it; and for
   * order 2, the Hessian's lower triangle by rows after that.
   */
  scan(x: ArrayLike<number>, order: 0 | 1 | 2, visit: BlockVisitor): void;
  /**
   * The variables that a row can depend on. A slot is the index of a variable, or for `name[column]` an index for each
   * row, which is −1 where the level is no variable. Two slots may name the same variable in a row.
   */
  readonly slots: readonly Slot[];
  /** Like `scan`, but the derivatives are by slot, so their number does not grow with the number of levels. */
  scanSlots(x: ArrayLike<number>, order: 0 | 1 | 2, visit: BlockVisitor): void;
  /** The Hessian of the rows' weighted sum, flat by rows. A row whose weight is zero has no say. */
  weightedHessian(x: ArrayLike<number>, weights: ArrayLike<number>): Float64Array;
}

interface Layout {
  readonly variables: readonly string[];
  readonly slots: readonly Slot[];
  readonly rows: number;
}

function lazy<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}

/** The programs for a value and its derivatives by slot. Each is compiled when it is first needed. */
function programsOf(graph: Graph, value: Node, { variables, slots, rows }: Layout) {
  const compile = compiler(rows);
  const inputs = slots.map((slot) => graph.input(slot));
  const gradient = lazy(() => gradientOf(graph, value, inputs));
  const triangle = lazy(() =>
    inputs.flatMap((by, j) => derivativesAlong(graph, gradient().slice(0, j + 1), [[by, graph.one]])),
  );
  // The direction of a product follows the point among the inputs.
  const n = variables.length;
  const later = (slot: Slot) =>
    typeof slot === "number" ? n + slot : slot.map((index) => (index < 0 ? -1 : n + index));
  const direction = () => slots.map((slot, j): [Node, Node] => [inputs[j], graph.input(later(slot))]);
  const used = lazy(() => new Set(needed(gradient(), (node) => node.onInputs)));
  return {
    byOrder: [
      lazy(() => compile([value])),
      lazy(() => compile([value, ...gradient()])),
      lazy(() => compile([value, ...gradient(), ...triangle()])),
    ],
    product: lazy(() => compile(derivativesAlong(graph, gradient(), direction()))),
    /** The second derivatives that are not zero, unless there are too many to compile. */
    curvature: lazy(() => {
      const curved = [...slots.keys()].filter((j) => used().has(inputs[j]));
      if (curved.length * (curved.length + used().size) > MAX_HESSIAN_NODES) return { program: undefined, targets: [] };
      const entries = curved.flatMap((j, place) => {
        const earlier = curved.slice(0, place + 1);
        const slopes = earlier.map((k) => gradient()[k]);
        const row = derivativesAlong(graph, slopes, [[inputs[j], graph.one]]);
        return earlier.map((k, index) => ({ j, k, node: row[index] })).filter(({ node }) => node !== graph.zero);
      });
      // The matrix and its transpose are added afterwards, so the diagonal is halved.
      const program = compile(entries.map(({ j, k, node }) => (j === k ? graph.apply("multiply", 0.5, node) : node)));
      return {
        program,
        targets: entries.map(({ j, k }, output): Target => ({ output, row: slots[j], column: slots[k] })),
      };
    }),
  };
}

export function tableFormula(graph: Graph, value: Node, layout: Layout): TableFormula {
  const { variables, slots, rows } = layout;
  const n = variables.length;
  const { byOrder, product, curvature } = programsOf(graph, value, layout);
  const bySlot = (skip: number) => ({
    targets: slots.map((column, j) => ({ output: skip + j, row: 0, column })),
    stride: 0,
  });
  const [ofValue, ofGradient, ofProduct] = [
    { targets: [{ output: 0, row: 0, column: 0 }], stride: 0 },
    bySlot(1),
    bySlot(0),
  ];
  const isDense = slots.every((slot) => typeof slot === "number");
  const spreaders = isDense ? [] : [undefined, spreader(slots, n, 1), spreader(slots, n, 2)];

  const checked = <T extends ArrayLike<number>>(name: string, vector: T, length = n): T => {
    if (vector?.length === length) return vector;
    const shown = variables.slice(0, 12).map((variable) => quote(variable).slice(1, -1));
    const names = `${shown.join(", ")}${n > 12 ? ", …" : ""}`;
    throw new RangeError(
      `The formula's variables are (${names}), so ${name} needs length ${length}, not ${vector?.length}.`,
    );
  };
  const multiply = (x: ArrayLike<number>, v: ArrayLike<number>, out: Float64Array, weights?: ArrayLike<number>) => {
    const both = new Float64Array(2 * n);
    both.set(checked("x", x));
    both.set(checked("v", v), n);
    return total(product(), both, weights ? { ...ofProduct, weights } : ofProduct, checked("out", out));
  };
  const hessian = (x: ArrayLike<number>, out: Float64Array, weights?: ArrayLike<number>) => {
    const { program, targets } = curvature();
    if (program) total(program, checked("x", x), { targets, stride: n, weights }, out);
    const unit = new Float64Array(n);
    for (let j = 0; j < n; j++) {
      if (!program) {
        unit.fill(0)[j] = 1;
        multiply(x, unit, out.subarray(j * n, (j + 1) * n), weights);
      }
      for (let k = 0; k <= j; k++) out[j * n + k] = out[k * n + j] = out[j * n + k] + (program ? out[k * n + j] : 0);
    }
    return out;
  };

  return {
    variables,
    slots,
    scan: (x, order, visit) => byOrder[order]()(checked("x", x), spreaders[order]?.(visit) ?? visit),
    scanSlots: (x, order, visit) => byOrder[order]()(checked("x", x), visit),
    f: (x) => total(byOrder[0](), checked("x", x), ofValue, new Float64Array(1))[0],
    gradient: (x, out = new Float64Array(n)) => total(byOrder[1](), checked("x", x), ofGradient, checked("out", out)),
    hessianProduct: (x, v, out = new Float64Array(n)) => multiply(x, v, out),
    hessian: (x, out = new Float64Array(n * n)) => hessian(x, checked("out", out, n * n)),
    weightedHessian(x, weights) {
      if (weights.length !== rows) throw new RangeError(`weights needs length ${rows}, not ${weights.length}.`);
      return hessian(x, new Float64Array(n * n), weights);
    },
  };
}
