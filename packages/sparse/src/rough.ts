// On an indefinite matrix the exact step costs several factorizations. It also spends its length on the least
// eigenvector, which in a large problem often moves a few variables much too far.
import {
  type FactoredSolver,
  lanczos,
  type Prepared,
  type Regularizer,
  type Run,
  type Step,
  type Subproblem,
  type SubsolverState,
  type Task,
} from "@arcopt/core";

/** A rough step is taken if this many Lanczos vectors solve the subproblem to this tolerance. */
const ROUGH = { maxVectors: 5, tolerance: 0.1 } as const;

/** The work on one subproblem. It is `open` to a rough step until an exact one has been needed. */
interface Attempt {
  readonly exact: FactoredSolver;
  readonly subproblem: Subproblem;
  rough?: Prepared;
  open: boolean;
}

/** Tries a rough Krylov step before the exact one, where the matrix is indefinite. */
export class RoughSteps {
  readonly #krylov: SubsolverState;
  #wasDefinite = false;

  constructor(run: Run) {
    this.#krylov = run.use(lanczos(ROUGH));
  }

  /** A matrix that follows a definite one is tested only at the last `λ`, where its factor is needed anyway. */
  #seemsDefinite(exact: FactoredSolver): boolean {
    if (this.#wasDefinite && exact.guess > 0 && exact.definite(exact.guess)) return true;
    this.#wasDefinite = exact.definite(0);
    if (this.#wasDefinite) exact.guess = 0;
    return this.#wasDefinite;
  }

  before(exact: FactoredSolver, subproblem: Subproblem): Prepared {
    const attempt: Attempt = { exact, subproblem, open: true };
    return {
      solve: (regularizer, tolerance) => this.#solve(attempt, regularizer, tolerance),
      lowest: (rough) => exact.lowest(rough),
      definite: (shift) => exact.definite(shift),
    };
  }

  *#solve(attempt: Attempt, regularizer: Regularizer, tolerance?: number): Task<Step | undefined> {
    const { exact } = attempt;
    if (attempt.open && regularizer.fixed === undefined && tolerance === undefined) {
      if (!this.#seemsDefinite(exact)) {
        attempt.rough ??= this.#krylov.prepare(attempt.subproblem);
        const step = yield* attempt.rough.solve(regularizer);
        if (step && !step.truncated && step.norm > 0) return step;
      }
      attempt.open = false;
    }
    return exact.minimize(regularizer, tolerance);
  }
}
