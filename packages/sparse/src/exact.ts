import {
  checkOptions,
  denseModel,
  is,
  matrixOf,
  type Prepared,
  type Subproblem,
  type Subsolver,
  type Task,
} from "@arcopt/core";
import { DirectState, MAX_ENTRIES } from "./direct.js";
import { Assembler } from "./matrix.js";

export interface SparseCholeskyOptions {
  /** The relative error allowed in the step's length. Default 1e-10. */
  tolerance?: number;
}

/** Prepares on first use, since a model that has only products must first be asked for its matrix. */
function onceFilled({ gradient, model }: Subproblem, prepare: (subproblem: Subproblem) => Prepared): Prepared {
  let prepared: Prepared | undefined;
  function* filled<T>(work: (ready: Prepared) => Task<T>): Task<T> {
    prepared ??= prepare({ gradient, model: denseModel(yield* matrixOf(model), model.n) });
    return yield* work(prepared);
  }
  return {
    solve: (regularizer, tolerance) => filled((ready) => ready.solve(regularizer, tolerance)),
    lowest: () => filled((ready) => ready.lowest()),
  };
}

/** The global minimizer of the subproblem, hard case included, by sparse Cholesky factorizations of `B + λI`. */
export function sparseCholesky(options: SparseCholeskyOptions = {}): Subsolver {
  const { tolerance = 1e-10 } = checkOptions("sparseCholesky", options, { tolerance: is.fraction });
  return {
    name: "sparse Cholesky",
    start(run) {
      if (run.domain.curved) throw new TypeError("sparseCholesky() cannot work on a manifold. Use lanczos().");
      const assembler = new Assembler("sparseCholesky()");
      const direct = new DirectState(run, tolerance, () => Infinity);
      const prepare = (subproblem: Subproblem): Prepared => {
        const prepared = direct.prepare(assembler.matrixOf(subproblem), subproblem.gradient);
        if (prepared) return prepared.solver;
        throw new RangeError(`sparseCholesky(): the factor has over ${MAX_ENTRIES} entries. Use lanczos() instead.`);
      };
      return {
        prepare(subproblem) {
          const { model, geometry } = subproblem;
          return model.sparse || model.dense || geometry ? prepare(subproblem) : onceFilled(subproblem, prepare);
        },
      };
    },
  };
}
