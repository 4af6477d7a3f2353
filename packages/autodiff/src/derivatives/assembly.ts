// Most large objectives are sums of terms that each involve a few variables. Their Hessian is best added up term by term,
// as in the finite element method. That costs a few sweeps however many variables there are, and shows the sparsity.
import { ancestorsOf } from "../tape/sweeps.js";
import type { Curvature } from "./curvature.js";
import { SparseGradients } from "./gradients.js";

/** The lower triangle of a Hessian, and the entry to which each product of two derivatives contributes. */
export class Assembly {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  private readonly targets: Int32Array;

  private constructor(
    private readonly curvature: Curvature,
    private readonly gradients: SparseGradients,
    products: number,
  ) {
    const { p, q, count, tape } = curvature;
    const { starts, variables } = gradients;
    const [rows, columns] = [new Int32Array(products), new Int32Array(products)];
    for (let t = 0, k = 0; t < count; t++) {
      for (let i = starts[p[t]]; i < starts[p[t] + 1]; i++) {
        for (let j = starts[q[t]]; j < starts[q[t] + 1]; j++) {
          rows[k] = Math.max(variables[i], variables[j]);
          columns[k++] = Math.min(variables[i], variables[j]);
        }
      }
    }
    ({ rows: this.rows, columns: this.columns, targets: this.targets } = merged(tape.program.variables, rows, columns));
  }

  /** Gives up if one assembly would take more than `budget` multiplications. */
  static of(curvature: Curvature, budget: number): Assembly | undefined {
    const { p, q, count, tape } = curvature;
    // The long sum at the end of an objective feeds no term, and so needs no gradients.
    const wanted = ancestorsOf(tape, p.subarray(0, count), q.subarray(0, count));
    const gradients = SparseGradients.of(tape.program, wanted, budget);
    if (!gradients) return undefined;
    let products = 0;
    for (let t = 0; t < count; t++) products += gradients.sizeOf(p[t]) * gradients.sizeOf(q[t]);
    return products + gradients.values.length > budget ? undefined : new Assembly(curvature, gradients, products);
  }

  /** The entries, for the current factors of the terms. */
  values(): Float64Array {
    const { curvature, gradients, targets } = this;
    const { p, q, factors, count } = curvature;
    const { starts, variables, values } = gradients;
    gradients.update();
    const entries = new Float64Array(this.rows.length);
    for (let t = 0, k = 0; t < count; t++) {
      for (let i = starts[p[t]]; i < starts[p[t] + 1]; i++) {
        for (let j = starts[q[t]]; j < starts[q[t] + 1]; j++, k++) {
          const product = (variables[i] === variables[j] ? 2 : 1) * values[i] * values[j];
          // Either may be infinite where the other is zero.
          if (product !== 0 && factors[t] !== 0) entries[targets[k]] += factors[t] * product;
        }
      }
    }
    return entries;
  }
}

/** The distinct ones among some entries of an `n × n` matrix, and which of those each entry is. */
function merged(n: number, rows: Int32Array, columns: Int32Array) {
  // Each row's entries are chained together, so that one row can be visited after another.
  const [heads, links] = [new Int32Array(n).fill(-1), new Int32Array(rows.length)];
  for (let k = 0; k < rows.length; k++) {
    links[k] = heads[rows[k]];
    heads[rows[k]] = k;
  }
  const distinct = { rows: [] as number[], columns: [] as number[] };
  const [targets, latest] = [new Int32Array(rows.length), new Int32Array(n).fill(-1)];
  for (let i = 0; i < n; i++) {
    const rowStart = distinct.rows.length;
    for (let k = heads[i]; k >= 0; k = links[k]) {
      if (latest[columns[k]] < rowStart) {
        latest[columns[k]] = distinct.rows.push(i) - 1;
        distinct.columns.push(columns[k]);
      }
      targets[k] = latest[columns[k]];
    }
  }
  return { rows: new Int32Array(distinct.rows), columns: new Int32Array(distinct.columns), targets };
}
