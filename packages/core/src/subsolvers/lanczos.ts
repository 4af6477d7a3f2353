import type { Subproblem } from "../model.js";
import type { Regularizer } from "../regularizers.js";
import type { Eigenpair, Prepared, Step, Subsolver } from "../seams.js";
import type { Task } from "../task.js";
import { checkOptions, is } from "../validate.js";
import { fillRandom, maxNorm } from "../vector.js";
import { FactoredSolver } from "./factored.js";
import { KrylovBasis, VectorPool } from "./krylov.js";

export interface LanczosOptions {
  /** Stop when the model's gradient is this fraction of `‖g‖`. By default the fraction falls as the run converges. */
  tolerance?: number;
  /** Stop instead when the model's gradient is at most `theta · ‖s‖²`. */
  theta?: number;
  /** The most vectors for one point. By default, what fits in 200 MB, up to 500. */
  maxVectors?: number;
}

/** The subproblem in a growing Krylov space. It needs only products, and reuses its basis after a rejection. */
export function lanczos(options: LanczosOptions = {}): Subsolver {
  checkOptions("lanczos", options, { tolerance: is.fraction, theta: is.positive, maxVectors: is.positiveCount });
  return {
    name: "lanczos",
    start(run) {
      const workspace = new LanczosWorkspace();
      return { prepare: (subproblem) => workspace.prepare(subproblem, run.gradientNorm, options) };
    },
  };
}

/** What Lanczos keeps from point to point. */
export class LanczosWorkspace {
  readonly basis = new VectorPool();
  readonly results = new VectorPool();
  #steepest = 0;

  prepare(subproblem: Subproblem, gradientNorm: number, options: LanczosOptions): Prepared {
    this.#steepest = Math.max(this.#steepest, gradientNorm);
    const forcing = Math.max(Math.min(0.1, Math.sqrt(gradientNorm / this.#steepest)), 1e-8) || 1e-8;
    return new LanczosSolver(subproblem, this, { ...options, tolerance: options.tolerance ?? forcing });
  }
}

class LanczosSolver implements Prepared {
  readonly #limit: number;
  #basis?: KrylovBasis;
  #lambda = 0;

  constructor(
    private readonly subproblem: Subproblem,
    private readonly workspace: LanczosWorkspace,
    private readonly options: LanczosOptions & { tolerance: number },
  ) {
    const { model, geometry } = subproblem;
    const affordable = Math.max(10, Math.min(500, Math.floor(25e6 / model.n)));
    this.#limit = Math.min(options.maxVectors ?? affordable, geometry?.dimension ?? model.n);
  }

  *solve(regularizer: Regularizer, tolerance?: number): Task<Step | undefined> {
    const { subproblem, workspace, options } = this;
    if (!this.#basis && maxNorm(subproblem.gradient) === 0) return yield* this.#fromRest(regularizer);
    this.#basis ??= new KrylovBasis(subproblem, workspace.basis, subproblem.gradient);
    const basis = this.#basis;
    if (basis.size === 0) yield* basis.extend();
    for (;;) {
      const gradient = new Float64Array(basis.size);
      gradient[0] = basis.startNorm;
      const found = new FactoredSolver(basis.system(), gradient, 1e-12, this.#lambda).minimize(regularizer);
      if (!found) return;
      this.#lambda = found.lambda;
      const residual = basis.remainder * Math.abs(found.step[basis.size - 1]);
      const goal =
        options.theta && !tolerance
          ? options.theta * found.norm ** 2
          : (tolerance ?? options.tolerance) * basis.startNorm;
      if (residual <= goal || basis.size >= this.#limit) {
        const step = basis.combine(found.step, workspace.results.get(0, subproblem.model.n));
        return {
          ...found,
          step,
          truncated: residual > goal && basis.size < (subproblem.geometry?.dimension ?? step.length),
        };
      }
      // Between two looks at the residual the basis grows by a tenth, which keeps the small problems' cost linear.
      const size = Math.min(Math.ceil(1.1 * basis.size - 0.9) + 1, this.#limit);
      while (basis.size < size && basis.remainder !== 0) yield* basis.extend();
    }
  }

  /** With no gradient, the step follows negative curvature if there is any. */
  *#fromRest(regularizer: Regularizer): Task<Step | undefined> {
    const { value, vector } = yield* this.lowest();
    if (regularizer.fixed !== undefined && value + regularizer.fixed <= 0) return;
    const hardCase = value < 0 && regularizer.fixed === undefined;
    const norm = hardCase ? regularizer.length(-value) : 0;
    const lambda = regularizer.fixed ?? Math.max(0, -value);
    return {
      step: vector.map((v) => norm * v),
      lambda,
      norm,
      slope: 0,
      reduction: (lambda * norm * norm) / 2,
      hardCase,
    };
  }

  *lowest(): Task<Eigenpair> {
    const { subproblem, workspace } = this;
    const start = fillRandom(workspace.results.get(1, subproblem.model.n));
    subproblem.geometry?.project(start);
    // The probe takes over the vectors of the basis from the gradient.
    this.#basis = undefined;
    const basis = new KrylovBasis(subproblem, workspace.basis, start);
    for (let size = Math.min(10, this.#limit); ; size = Math.min(size + 5, this.#limit)) {
      do yield* basis.extend();
      while (basis.size < size && basis.remainder !== 0);
      const { value, vector } = new FactoredSolver(basis.system(), new Float64Array(basis.size), 0).eigenpair();
      const residual = basis.remainder * Math.abs(vector[basis.size - 1]);
      if (residual <= 0.02 * Math.abs(value) || basis.size >= this.#limit) {
        return { value, vector: basis.combine(vector, start), norm: basis.norm };
      }
    }
  }
}
