import {
  automaticSubsolver,
  checkOptions,
  done,
  is,
  lanczos,
  type Prepared,
  type Run,
  type Subproblem,
  type Subsolver,
  type SubsolverState,
  type Task,
} from "@arcopt/core";
import { withinBudget } from "./budget.js";
import { DeferredModel, quickIfDefinite } from "./deferred.js";
import { type Direct, DirectState } from "./direct.js";
import { Assembler, type SparseMatrix } from "./matrix.js";
import { balancedDiagonal } from "./preconditioners.js";
import { RoughSteps } from "./rough.js";

/** A step within this share of its length is the exact step of a σ that is as good. */
const LENGTH_TOLERANCE = 0.05;
/** A product with its Lanczos step takes as long as this many multiplications of a factorization, for each entry. */
const PRODUCT_WORK = 30;
/** If a factorization costs fewer products than this, Lanczos is not tried. */
const FEWEST_PRODUCTS = 50;
/** If it costs more, it is not used: preconditioned Lanczos seldom needs as many. */
const MOST_PRODUCTS = 1000;
/** Without a factor, a step ends at this many vectors. A new Hessian then gains more than further vectors would. */
const MOST_VECTORS = 400;
/** About the gradients that it takes to find a narrow pattern and estimate its entries. */
const DETECTION_PRODUCTS = 8;

export interface SparseSubsolverOptions {
  /**
   * For a model that is not sparse, or whose factor is costly. Default `automaticSubsolver()`, except that a sparse
   * matrix whose factor is out of reach gets Lanczos with a diagonal preconditioner.
   */
  fallback?: Subsolver;
}

/**
 * Sparse Cholesky where the model is sparse and its factor affordable, and another subsolver elsewhere. On an
 * indefinite matrix it is content with a few Lanczos vectors if they solve the subproblem to 10%.
 */
export function sparseSubsolver(options: SparseSubsolverOptions = {}): Subsolver {
  const { fallback } = checkOptions("sparseSubsolver", options, { fallback: is.part() });
  return { name: "sparse automatic", start: (run) => new SparseState(run, fallback) };
}

class SparseState implements SubsolverState {
  readonly #assembler = new Assembler("sparseSubsolver()");
  readonly #direct: DirectState;
  readonly #fallback: SubsolverState;
  /** For a sparse matrix whose factor is too costly. */
  readonly #unfactored: SubsolverState;
  /** Absent if the objective has a preconditioner, which would measure these steps in another norm. */
  readonly #rough?: RoughSteps;
  /** Subproblems for which to leave the fallback out, after it fell short. */
  #pause = 0;
  #failures = 0;

  constructor(run: Run, fallback?: Subsolver) {
    const { precondition } = run.evaluator.offers;
    this.#direct = new DirectState(run, LENGTH_TOLERANCE, (entries) => MOST_PRODUCTS * PRODUCT_WORK * entries);
    this.#fallback = run.use(fallback ?? automaticSubsolver());
    this.#unfactored =
      fallback || precondition
        ? this.#fallback
        : run.use(lanczos({ preconditioner: balancedDiagonal(), maxVectors: MOST_VECTORS }));
    if (!precondition) this.#rough = new RoughSteps(run);
  }

  prepare(subproblem: Subproblem): Prepared {
    const { model, geometry, gradient } = subproblem;
    const fallback = this.#fallback;
    if (model instanceof DeferredModel && !geometry) {
      return withinBudget(subproblem, fallback, DETECTION_PRODUCTS, () => this.#assembled(model, gradient));
    }
    if (geometry || !subproblem.model.sparse) return fallback.prepare(subproblem);
    const matrix = this.#assembler.matrixOf(subproblem);
    const direct = this.#direct.prepare(matrix, gradient);
    return direct ? this.#cheaper(subproblem, matrix, direct) : this.#unfactored.prepare(subproblem);
  }

  *#assembled(model: DeferredModel, gradient: Float64Array): Task<Prepared | undefined> {
    const matrix = yield* model.entries();
    if (!matrix) return;
    const solver = this.#direct.prepare(matrix, gradient)?.solver;
    return solver ? quickIfDefinite(solver, matrix) : this.#unfactored.prepare({ model: matrix, gradient });
  }

  /** Factorizes at once where that is cheap. Where the factor fills, the fallback may first spend as much. */
  #cheaper(subproblem: Subproblem, matrix: SparseMatrix, { solver, work }: Direct): Prepared {
    const products = Math.floor(work / (PRODUCT_WORK * matrix.values.length));
    if (products < FEWEST_PRODUCTS || this.#pause-- > 0) return this.#rough?.before(solver, subproblem) ?? solver;
    const prepared = withinBudget(subproblem, this.#fallback, products, () => {
      this.#pause = 2 ** this.#failures++;
      return done(solver);
    });
    return { ...prepared, definite: (shift) => solver.definite(shift) };
  }
}
