import { isGraded } from "../../algebra/vector.js";
import { done } from "../../evaluation/task.js";
import type { Subproblem } from "../../model/model.js";
import type { Run, Subsolver } from "../../run/parts.js";
import type { Prepared, SubsolverState } from "../seam.js";
import { denseSystem, hold, prepareTridiagonal, ROUGH } from "./direct.js";
import { FactoredSolver } from "./factored.js";
import { LanczosState, lanczos } from "./lanczos.js";

/** From this size, Lanczos on a dense matrix can beat one factorization. */
const LARGE = 120;
/** From a diagonal that spans so many orders, an orthogonal reduction would lose the small entries. */
const GRADED = 1e10;

/**
 * The fastest subsolver for each model: Lanczos without a dense matrix, and Cholesky with a small one. With a large one it
 * is Lanczos while that converges early, then Cholesky where the matrix is definite and tridiagonal reduction elsewhere.
 */
export function automaticSubsolver(): Subsolver {
  return { name: "automatic", start: (run) => new AutomaticState(run) };
}

class AutomaticState implements SubsolverState {
  readonly #products = lanczos();
  /** For a dense matrix. It has no preconditioner, so that its steps have the norm of the direct methods. */
  #lanczos?: LanczosState;
  /** Points for which to leave Lanczos out, after it fell short. */
  #pause = 0;
  #last?: FactoredSolver;

  constructor(private readonly run: Run) {}

  prepare(subproblem: Subproblem): Prepared {
    const { linalg } = this.run;
    const { gradient, model, geometry } = subproblem;
    const { n, dense } = model;
    if (!dense || geometry) return this.run.use(this.#products).prepare(subproblem);
    const held = hold(linalg, dense, n);
    const system = denseSystem(linalg, dense, n, held);
    const cholesky = new FactoredSolver(system, gradient, ROUGH, this.#last?.guess);
    this.#last = cholesky;
    if (n < LARGE) return cholesky;

    let iterative: Prepared | undefined;
    if (this.#pause-- <= 0) {
      const products: Subproblem = { gradient, model: { n, dense, multiply: (v, out) => done(held.multiply(v, out)) } };
      this.#lanczos ??= new LanczosState(this.run);
      iterative = this.#lanczos.prepare(products, { maxVectors: Math.ceil(n / 4) });
    }
    let reduced: Prepared | undefined;
    const tridiagonal = (): Prepared => (reduced ??= prepareTridiagonal(linalg, dense, gradient, ROUGH));
    const pause = (): void => {
      iterative = undefined;
      this.#pause = 4;
    };
    return {
      *solve(regularizer, tolerance) {
        if (iterative) {
          const step = yield* iterative.solve(regularizer, tolerance);
          if (!step?.truncated) return step;
          pause();
        }
        const factorize =
          regularizer.fixed !== undefined ||
          !linalg.tridiagonalize ||
          isGraded(system.diagonal, GRADED) ||
          (!reduced && cholesky.definite(0));
        return yield* (factorize ? cholesky : tridiagonal()).solve(regularizer, tolerance);
      },
      lowest: () => tridiagonal().lowest(),
      definite: (shift) => cholesky.definite(shift),
    };
  }
}
