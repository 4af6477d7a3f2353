import {
  automaticSubsolver,
  checkOptions,
  FactoredSolver,
  is,
  type Prepared,
  type Run,
  type Subsolver,
} from "@arcopt/core";
import { Cholesky } from "./cholesky.js";
import { Assembler, type SparseMatrix } from "./matrix.js";
import { analyse } from "./symbolic.js";
import type { Triangle } from "./triangle.js";

/** The most entries of a factor: 400 MB. */
const MAX_ENTRIES = 50_000_000;

/** The analysis and the factor of one run. */
class DirectState {
  #analysed?: Triangle;
  #cholesky?: Cholesky;
  #last?: FactoredSolver;

  /** `maxWork` is the most multiplications of a factorization, for a matrix of so many entries. */
  constructor(
    private readonly run: Run,
    private readonly tolerance: number,
    private readonly maxWork: (entries: number) => number,
  ) {}

  /** `undefined` if the factor is too costly. No factorization is made before a step is asked for. */
  prepare(matrix: SparseMatrix, gradient: Float64Array): Prepared | undefined {
    const { run } = this;
    let whole = matrix.triangle;
    while (whole.origin) whole = whole.origin.triangle;
    if (whole !== this.#analysed) {
      run.count("sparseAnalyses");
      const structure = analyse(whole, MAX_ENTRIES);
      const affordable = structure && structure.work <= this.maxWork(whole.columns.length);
      this.#cholesky = affordable ? new Cholesky(whole, structure) : undefined;
      this.#analysed = whole;
    }
    const cholesky = this.#cholesky;
    if (!cholesky) return;
    const system = {
      diagonal: matrix.diagonal(),
      offDiagonalSums: () => matrix.offDiagonalSums(),
      factor(shift: number) {
        run.count("sparseFactorizations");
        return cholesky.factor(matrix.triangle, matrix.values, shift);
      },
    };
    this.#last = new FactoredSolver(system, gradient, this.tolerance, this.#last?.guess);
    return this.#last;
  }
}

export interface SparseCholeskyOptions {
  /** The relative error allowed in the step's length. Default 1e-10. */
  tolerance?: number;
}

/** The global minimizer of the subproblem, hard case included, by sparse Cholesky factorizations of `B + λI`. */
export function sparseCholesky(options: SparseCholeskyOptions = {}): Subsolver {
  const { tolerance = 1e-10 } = checkOptions("sparseCholesky", options, { tolerance: is.fraction });
  return {
    name: "sparse Cholesky",
    start(run) {
      const assembler = new Assembler("sparseCholesky()");
      const direct = new DirectState(run, tolerance, () => Infinity);
      return {
        prepare(subproblem) {
          const prepared = direct.prepare(assembler.matrixOf(subproblem), subproblem.gradient);
          if (prepared) return prepared;
          throw new RangeError(`sparseCholesky(): the factor has over ${MAX_ENTRIES} entries. Use lanczos() instead.`);
        },
      };
    },
  };
}

export interface SparseSubsolverOptions {
  /** For a model that is not sparse, or whose factor is too costly. Default `automaticSubsolver()`. */
  fallback?: Subsolver;
}

/** Sparse Cholesky where the model is sparse and its factor affordable, and another subsolver elsewhere. */
export function sparseSubsolver(options: SparseSubsolverOptions = {}): Subsolver {
  const { fallback = automaticSubsolver() } = checkOptions("sparseSubsolver", options, { fallback: is.part() });
  return {
    name: "sparse automatic",
    start(run) {
      const assembler = new Assembler("sparseSubsolver()");
      // A step within 5% of its length is the exact step of a σ that is as good. A factorization may cost as much as
      // a few thousand products, which is what Lanczos needs on an ill-conditioned matrix.
      const direct = new DirectState(run, 0.05, (entries) => 1e8 + 1e4 * entries);
      const other = run.use(fallback);
      return {
        prepare(subproblem) {
          const sparse = !subproblem.geometry && subproblem.model.sparse;
          const prepared = sparse && direct.prepare(assembler.matrixOf(subproblem), subproblem.gradient);
          return prepared || other.prepare(subproblem);
        },
      };
    },
  };
}
