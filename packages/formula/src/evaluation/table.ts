import type { Graph, Node, Slot } from "../graph/graph.js";
import { quote } from "../language/error.js";
import { spreader } from "./dense.js";
import type { BlockVisitor } from "./program.js";
import { type Layout, programsOf } from "./programs.js";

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
  weightedHessian(x: ArrayLike<number>, weights: Float64Array): Float64Array;
  /** The sum of the squares of the residuals, which are `(value - response) * factors` in each row. */
  sumOfSquares(x: ArrayLike<number>, response: Float64Array, factors: Float64Array): number;
  /**
   * `[J r]ᵀ [J r]`, flat by rows, for those residuals r and their Jacobian J. It has a row for each variable and one
   * more. This is much quicker than a QR decomposition of the scanned rows, but squares the condition number.
   */
  crossProducts(x: ArrayLike<number>, response: Float64Array, factors: Float64Array): Float64Array;
}

export function tableFormula(graph: Graph, value: Node, layout: Layout): TableFormula {
  const { variables, slots, rows } = layout;
  const n = variables.length;
  const programs = programsOf(graph, value, layout);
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
  const perRow = (columns: Record<string, Float64Array>) =>
    Object.entries(columns).map(([name, column]) => {
      if (column.length === rows) return column;
      throw new RangeError(`The table has ${rows} rows, but ${name} has ${column.length}.`);
    });
  const scanSlots: TableFormula["scan"] = (x, order, visit) => {
    programs.byOrder[order]()(checked("x", x), visit);
  };

  return {
    variables,
    slots,
    scanSlots,
    scan: (x, order, visit) => scanSlots(x, order, spreaders[order]?.(visit) ?? visit),
    f: (x) => programs.value()(checked("x", x))[0],
    gradient: (x, out = new Float64Array(n)) => programs.gradient()(checked("x", x), checked("out", out)),
    hessian: (x, out = new Float64Array(n * n)) => programs.hessian()(checked("x", x), checked("out", out, n * n)),
    hessianProduct(x, v, out = new Float64Array(n)) {
      const both = new Float64Array(2 * n);
      both.set(checked("x", x));
      both.set(checked("v", v), n);
      return programs.product()(both, checked("out", out));
    },
    weightedHessian: (x, weights) =>
      programs.weightedHessian()(checked("x", x), new Float64Array(n * n), perRow({ weights })),
    sumOfSquares: (x, response, factors) =>
      programs.sumOfSquares()(checked("x", x), undefined, perRow({ response, factors }))[0],
    crossProducts: (x, response, factors) =>
      programs.crossProducts()(checked("x", x), new Float64Array((n + 1) ** 2), perRow({ response, factors })),
  };
}
