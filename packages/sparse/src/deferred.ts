import {
  done,
  type FactoredSolver,
  type Model,
  maxNorm,
  type Prepared,
  type Selection,
  selectSubproblem,
  type Task,
} from "@arcopt/core";
import type { SparseMatrix } from "./matrix.js";

/** A model that has products at once, and whose entries may be had for the price of several more. */
export class DeferredModel implements Model {
  readonly n: number;

  /** `entries` gives `undefined` if the matrix turns out to have no sparse pattern. */
  constructor(
    private readonly products: Model,
    readonly entries: () => Task<SparseMatrix | undefined>,
  ) {
    this.n = products.n;
  }

  multiply(v: Float64Array, out: Float64Array): Task<void> {
    return this.products.multiply(v, out);
  }

  select(selection: Selection): DeferredModel {
    const { entries } = this;
    const { model } = selectSubproblem(new Float64Array(this.n), this.products, selection);
    return new DeferredModel(model, function* () {
      return (yield* entries())?.select(selection);
    });
  }
}

/** Negative curvature below this share of the matrix's size is within the error of its differences. */
const NEGLIGIBLE = 1e-8;

/**
 * The solver of a matrix that took the place of products. Like Lanczos, it gives only a rough upper bound on a least
 * eigenvalue that is not negative, since one factorization shows that much and the value itself would take many.
 */
export function quickIfDefinite(solver: FactoredSolver, matrix: SparseMatrix): Prepared {
  return {
    solve: (regularizer, tolerance) => solver.solve(regularizer, tolerance),
    lowest() {
      const diagonal = matrix.diagonal();
      const norm = maxNorm(diagonal);
      if (!solver.definite(NEGLIGIBLE * norm)) return solver.lowest();
      let least = 0;
      for (let i = 1; i < diagonal.length; i++) if (diagonal[i] < diagonal[least]) least = i;
      const value = diagonal[least];
      diagonal.fill(0)[least] = 1;
      return done({ value, vector: diagonal, norm });
    },
  };
}
