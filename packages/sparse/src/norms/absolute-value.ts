// Steps that are measured by √(sᵀ|B|s), after Gould and Nocedal (1998).
import {
  addScaled,
  checkDenseSize,
  dot,
  type Eigendecomposition,
  type Eigenpair,
  type LinAlg,
  matrixOf,
  maxNorm,
  type Prepared,
  type Regularizer,
  type Step,
  type Subproblem,
  type Subsolver,
  solveSpectral,
  type Task,
} from "@arcopt/core";

/** The norm raises each eigenvalue to this share of the largest, or else a flat direction would have no length. */
const LEAST_SHARE = 1e-8;

class AbsoluteValueSolver implements Prepared {
  #decomposition?: Eigendecomposition;

  constructor(
    private readonly linalg: LinAlg,
    private readonly subproblem: Subproblem,
  ) {}

  *#decompose(): Task<Eigendecomposition> {
    const { model } = this.subproblem;
    this.#decomposition ??= this.linalg.eig(yield* matrixOf(model), model.n);
    return this.#decomposition;
  }

  *solve(regularizer: Regularizer): Task<Step | undefined> {
    const { values, vectors } = yield* this.#decompose();
    const n = values.length;
    const axis = (k: number): Float64Array => vectors.subarray(k * n, k * n + n);
    const least = LEAST_SHARE * maxNorm(values) || 1;
    const sizes = values.map((value) => Math.max(Math.abs(value), least));
    const found = solveSpectral(
      values.map((value, k) => value / sizes[k]),
      sizes.map((size, k) => dot(axis(k), this.subproblem.gradient) / Math.sqrt(size)),
      regularizer,
    );
    if (!found) return;
    const step = new Float64Array(n);
    for (let k = 0; k < n; k++) addScaled(step, found.step[k] / Math.sqrt(sizes[k]), axis(k), step);
    return { ...found, step };
  }

  *lowest(): Task<Eigenpair> {
    const { values, vectors } = yield* this.#decompose();
    return { value: values[0], vector: vectors.slice(0, values.length), norm: maxNorm(values) };
  }
}

/**
 * Measures steps by the model with its eigenvalues made positive, so that a step on a convex model is a multiple of
 * Newton's. It takes one dense eigendecomposition per point.
 */
export function absoluteValueSubsolver(): Subsolver {
  return {
    name: "absolute value",
    start({ n, linalg, domain }) {
      checkDenseSize(n);
      if (domain.curved) throw new TypeError("absoluteValueSubsolver() cannot work on a manifold. Use lanczos().");
      return { prepare: (subproblem) => new AbsoluteValueSolver(linalg, subproblem) };
    },
  };
}
