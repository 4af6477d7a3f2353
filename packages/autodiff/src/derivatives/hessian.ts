import type { Differentiation, SparseEntries } from "@arcopt/core";
import type { Tape } from "../tape/tape.js";
import { entriesOf, fullPlan, type Plan, planFor } from "./colouring.js";
import { Curvature } from "./curvature.js";
import { neighboursOf } from "./sparsity.js";

/** Up to this many variables, one product for each costs less than a search for the sparsity. */
const FEW = 24;
/** Up to this many, factoring a dense matrix is as quick as factoring a sparse one. */
export const SMALL = 100;
/** The largest share of a matrix's entries with which it counts as sparse. */
const SPARSE_SHARE = 0.2;
/** Past this many products for one matrix, the Lanczos method needs fewer, as a rule, to find a step without it. */
const MOST_PRODUCTS = 300;
/** The most variables for which a dense Hessian is listed entry by entry. */
const MOST_LISTED = 3000;

/** The second derivatives of one tape, in each of their forms. */
export class Hessian {
  readonly curvature: Curvature;
  private readonly n: number;
  /** `null` if the search for the sparsity gave up. */
  private found: Plan | null | undefined;

  constructor(readonly tape: Tape) {
    this.curvature = new Curvature(tape);
    this.n = tape.program.variables;
  }

  /** Adds the matrix to `out`, which is flat. */
  addTo(out: Float64Array): void {
    const { n, curvature } = this;
    const plan = n > FEW && this.plan();
    const add = (i: number, j: number, value: number) => {
      out[i * n + j] += value;
      out[j * n + i] = out[i * n + j];
    };
    if (plan) {
      for (const [k, value] of entriesOf(curvature, plan).entries()) add(plan.rows[k], plan.columns[k], value);
      return;
    }
    const [v, product] = [new Float64Array(n), new Float64Array(n)];
    for (let j = 0; j < n; j++) {
      v[j] = 1;
      curvature.multiply(v, product);
      v[j] = 0;
      for (let i = j; i < n; i++) add(i, j, product[i]);
    }
  }

  sparse(): SparseEntries {
    if (!this.plan() && this.n > MOST_LISTED) {
      throw new RangeError(
        `The Hessian of these ${this.n} variables is dense, and too large to list. Use hessianProduct.`,
      );
    }
    const plan = this.plan() ?? fullPlan(this.n);
    return { rows: plan.rows.slice(), columns: plan.columns.slice(), values: entriesOf(this.curvature, plan) };
  }

  cheapest(): ReturnType<Differentiation["cheapestCurvature"]> {
    const plan = this.plan();
    if ((plan?.colours.length ?? this.n) > MOST_PRODUCTS) return "hessianProduct";
    return plan && 2 * plan.rows.length <= SPARSE_SHARE * this.n ** 2 ? "sparseHessian" : "hessian";
  }

  private plan(): Plan | null {
    if (this.found === undefined) {
      const neighbours = neighboursOf(this.curvature);
      this.found = neighbours ? planFor(neighbours) : null;
    }
    return this.found;
  }
}
