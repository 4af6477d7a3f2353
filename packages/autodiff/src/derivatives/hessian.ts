import type { Differentiation, SparseEntries } from "@arcopt/core";
import type { Tape } from "../tape/tape.js";
import { Assembly } from "./assembly.js";
import { visitColumns } from "./columns.js";
import { Curvature } from "./curvature.js";

/** Up to this many variables, one product for each costs less than a search for the sparsity. */
const FEW = 24;
/** Up to this many, factoring a dense matrix is as quick as factoring a sparse one. */
export const SMALL = 100;
/** The largest share of a matrix's entries with which it counts as sparse. */
const SPARSE_SHARE = 0.2;
/** Past this many products for one matrix, the Lanczos method needs fewer, as a rule, to find a step without it. */
const MOST_PRODUCTS = 300;
/** The most variables for which a dense Hessian is formed for a run, or listed entry by entry. */
const MOST_DENSE = 2000;
/** An assembly may take this many multiplications for each instruction, within the two limits that follow. */
const ASSEMBLY_COST = 40;
const LEAST_BUDGET = 1e6;
const MOST_BUDGET = 5e7;

/** The second derivatives of one tape, in each of their forms. */
export class Hessian {
  readonly curvature: Curvature;
  private readonly n: number;
  private search: { found: Assembly | undefined } | undefined;

  constructor(readonly tape: Tape) {
    this.curvature = new Curvature(tape);
    this.n = tape.program.variables;
  }

  /** Adds the matrix to `out`, which is flat. */
  addTo(out: Float64Array): void {
    const { n } = this;
    const add = (i: number, j: number, value: number) => {
      out[i * n + j] += value;
      out[j * n + i] = out[i * n + j];
    };
    const assembly = n > FEW && this.assembly();
    if (assembly) {
      const values = assembly.values();
      for (let k = 0; k < values.length; k++) add(assembly.rows[k], assembly.columns[k], values[k]);
    } else {
      visitColumns(this.curvature, (j, column, start, stride) => {
        for (let i = j; i < n; i++) add(i, j, column[start + i * stride]);
      });
    }
  }

  sparse(): SparseEntries {
    const assembly = this.assembly();
    if (assembly) return { rows: assembly.rows.slice(), columns: assembly.columns.slice(), values: assembly.values() };
    const { n } = this;
    if (n > MOST_DENSE) {
      throw new RangeError(`The Hessian of these ${n} variables is too dense to list. Use hessianProduct.`);
    }
    const count = (n * (n + 1)) / 2;
    const [rows, columns, values] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
    let k = 0;
    visitColumns(this.curvature, (j, column, start, stride) => {
      for (let i = j; i < n; i++, k++) [rows[k], columns[k], values[k]] = [i, j, column[start + i * stride]];
    });
    return { rows, columns, values };
  }

  cheapest(): ReturnType<Differentiation["cheapestCurvature"]> {
    const assembly = this.assembly();
    if (assembly && 2 * assembly.rows.length <= SPARSE_SHARE * this.n ** 2) return "sparseHessian";
    return this.n <= (assembly ? MOST_DENSE : MOST_PRODUCTS) ? "hessian" : "hessianProduct";
  }

  private assembly(): Assembly | undefined {
    const budget = Math.min(Math.max(ASSEMBLY_COST * this.tape.program.codes.length, LEAST_BUDGET), MOST_BUDGET);
    this.search ??= { found: Assembly.of(this.curvature, budget) };
    return this.search.found;
  }
}
