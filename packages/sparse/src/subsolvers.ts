import {
  automaticSubsolver,
  checkOptions,
  FactoredSolver,
  is,
  lanczos,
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
  prepare(matrix: SparseMatrix, gradient: Float64Array): FactoredSolver | undefined {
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

/**
 * Where the matrix is indefinite, tries a rough Krylov step first. The exact step costs several factorizations there,
 * and spends its length on the least eigenvector, which in a large problem often moves a few variables much too far.
 */
function roughWhereIndefinite(exact: FactoredSolver, prepareRough: () => Prepared): Prepared {
  let rough: Prepared | undefined;
  let open = true;
  return {
    *solve(regularizer, tolerance) {
      if (open && regularizer.fixed === undefined && tolerance === undefined) {
        if (exact.definite(0)) exact.guess = 0;
        else {
          rough ??= prepareRough();
          const step = yield* rough.solve(regularizer);
          if (step && !step.truncated && step.norm > 0) return step;
        }
        open = false;
      }
      return exact.minimize(regularizer, tolerance);
    },
    lowest: () => exact.lowest(),
    definite: (shift) => exact.definite(shift),
  };
}

export interface SparseSubsolverOptions {
  /** For a model that is not sparse, or whose factor is too costly. Default `automaticSubsolver()`. */
  fallback?: Subsolver;
}

/**
 * Sparse Cholesky where the model is sparse and its factor affordable, and another subsolver elsewhere. On an
 * indefinite matrix it is content with a few Lanczos vectors if they solve the subproblem to 10%.
 */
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
      // The objective's preconditioner would measure these steps in another norm than the direct ones.
      const krylov = run.evaluator.offers.precondition
        ? undefined
        : run.use(lanczos({ tolerance: 0.1, maxVectors: 5 }));
      return {
        prepare(subproblem) {
          const sparse = !subproblem.geometry && subproblem.model.sparse;
          const exact = sparse && direct.prepare(assembler.matrixOf(subproblem), subproblem.gradient);
          if (!exact) return other.prepare(subproblem);
          return krylov ? roughWhereIndefinite(exact, () => krylov.prepare(subproblem)) : exact;
        },
      };
    },
  };
}
