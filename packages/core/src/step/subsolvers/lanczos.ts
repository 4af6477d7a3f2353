import { dot, fillRandom, scaled } from "../../algebra/vector.js";
import type { Task } from "../../evaluation/task.js";
import { checkOptions, is } from "../../input/validate.js";
import type { Subproblem } from "../../model/model.js";
import type { Run, Subsolver } from "../../run/parts.js";
import type { Regularizer } from "../regularizers.js";
import type { Eigenpair, Prepared, Step, SubsolverState } from "../seam.js";
import { KrylovBasis } from "./krylov.js";
import { VectorPool } from "./pool.js";
import { type Inverse, objectivePreconditioner, type Preconditioner } from "./preconditioner.js";

export interface LanczosOptions {
  /** Stop when the model's gradient is this fraction of `‖g‖`. By default the fraction falls as the run converges. */
  tolerance?: number;
  /** Stop instead when the model's gradient is at most `theta · ‖s‖²`. */
  theta?: number;
  /** The largest basis for a step. Default: five times the number of variables, which leaves room for rounding. */
  maxVectors?: number;
  /** How many vectors are stored; the others cost a second product each. By default, what fits in 160 MB. */
  memory?: number;
  /** It also defines the norm of the regularization. Default: the objective's `precondition`, if it has one. */
  preconditioner?: Preconditioner;
}

/** The loosest tolerance of a step, and the largest gain of the last vector relative to the mean of all. */
const FORCING = 0.1;
const GAIN = 0.5;
/** The chance that the probe's random start is so nearly orthogonal to negative curvature that it passes unseen. */
const MISS = 1e-3;
/** The products that a probe may take. It may take as many as the run has, if those are more. */
const PROBE = 300;

/** The subproblem in a growing Krylov space. It needs only products, and reuses its basis after a rejection. */
export function lanczos(options: LanczosOptions = {}): Subsolver {
  checkOptions("lanczos", options, {
    tolerance: is.fraction,
    theta: is.positive,
    maxVectors: is.positiveCount,
    memory: is.positiveCount,
    preconditioner: is.part(),
  });
  return {
    name: "lanczos",
    start(run) {
      const { preconditioner = run.evaluator.offers.precondition ? objectivePreconditioner : undefined } = options;
      return new LanczosState(run, { ...options, preconditioner });
    },
  };
}

/** What Lanczos keeps from point to point. */
export class LanczosState implements SubsolverState {
  readonly pool: VectorPool;
  readonly preconditioner?: ReturnType<Preconditioner["start"]>;
  #steepest = 0;
  #gentlest = Infinity;

  constructor(
    readonly run: Run,
    private readonly options: LanczosOptions = {},
  ) {
    this.pool = new VectorPool(run.linalg, run.n, options.memory ?? Math.max(4, Math.floor(20e6 / run.n)));
    this.preconditioner = options.preconditioner && run.use(options.preconditioner);
  }

  prepare(subproblem: Subproblem, options = this.options): Prepared {
    const { gradientNorm } = this.run;
    this.#steepest = Math.max(this.#steepest, gradientNorm);
    // A step along a curved valley raises the gradient across it. Removing only that much would make the run zigzag.
    this.#gentlest = Math.min(2 * this.#gentlest, gradientNorm) || Infinity;
    const ratio = Math.min(FORCING, Math.sqrt(gradientNorm / this.#steepest)) * (this.#gentlest / gradientNorm);
    const forcing = Math.max(ratio, 1e-14) || 1e-14;
    return new LanczosSolver(subproblem, this, options, options.tolerance ?? forcing);
  }
}

class LanczosSolver implements Prepared {
  readonly #dimension: number;
  #inverse?: Inverse;
  #basis?: KrylovBasis;
  #lambda = 0;

  constructor(
    private readonly subproblem: Subproblem,
    private readonly state: LanczosState,
    private readonly options: LanczosOptions,
    private readonly tolerance: number,
  ) {
    this.#dimension = subproblem.geometry?.dimension ?? subproblem.model.n;
  }

  #begin(start: Float64Array): Task<KrylovBasis> {
    return new KrylovBasis(this.subproblem, this.state.pool, this.#inverse).begin(start);
  }

  *solve(regularizer: Regularizer, tolerance?: number): Task<Step | undefined> {
    const { subproblem, state } = this;
    // The convergence test names its tolerance, and would take a truncated step for a short one.
    const { theta, maxVectors = 5 * this.#dimension }: LanczosOptions = tolerance ? {} : this.options;
    const { n } = subproblem.model;
    if (state.preconditioner) this.#inverse ??= yield* state.preconditioner.prepare(subproblem);
    if (!this.#basis && subproblem.gradient.every((entry) => entry === 0)) return yield* this.#fromRest(regularizer);
    this.#basis ??= yield* this.#begin(subproblem.gradient);
    const basis = this.#basis;
    basis.rewind();
    const adaptive = !(tolerance ?? theta ?? this.options.tolerance);
    for (let last = basis.size > 1 ? Infinity : 0; ; ) {
      const found = basis.solver(this.#lambda).minimize(regularizer);
      if (!found) return;
      this.#lambda = found.lambda;
      const residual = basis.remainder * Math.abs(found.step[basis.size - 1]);
      const goal = theta ? theta * found.norm ** 2 : (tolerance ?? this.tolerance) * basis.startNorm;
      // On an ill-conditioned model a small residual can hide most of the reduction (Nash and Sofer, 1990).
      const gaining =
        adaptive && basis.remainder > 1e-14 * basis.norm && basis.size * (1 - last / found.reduction) > GAIN;
      last = found.reduction;
      if (!(residual > goal || gaining) || basis.size >= maxVectors) {
        return {
          ...found,
          step: yield* basis.combine(found.step, state.pool.get(1, n)),
          truncated: residual > goal,
        };
      }
      // A long basis grows by a fraction between two looks at the residual, which keeps their cost linear.
      const size = Math.min(1.03 * basis.size - 1, maxVectors);
      do yield* basis.extend();
      while (basis.size < size && basis.remainder !== 0);
    }
  }

  /** With no gradient, the step follows negative curvature if there is any. */
  *#fromRest(regularizer: Regularizer): Task<Step | undefined> {
    const { value, vector } = yield* this.#probe();
    if (regularizer.fixed !== undefined && value + regularizer.fixed <= 0) return;
    const hardCase = value < 0 && regularizer.fixed === undefined;
    const norm = hardCase ? regularizer.length(-value) : 0;
    const lambda = regularizer.fixed ?? Math.max(0, -value);
    return {
      step: scaled(norm, vector, vector),
      lambda,
      norm,
      slope: 0,
      reduction: (lambda * norm * norm) / 2,
      hardCase,
    };
  }

  /** A preconditioner keeps the signs of the eigenvalues, and shows them sooner. */
  *lowest(): Task<Eigenpair> {
    const { subproblem, state } = this;
    if (!state.preconditioner) return yield* this.#probe();
    this.#inverse ??= yield* state.preconditioner.prepare(subproblem);
    const { value, vector, norm } = yield* this.#probe();
    const square = subproblem.geometry?.inner(vector, vector) ?? dot(vector, vector);
    return { value: value / square, vector: scaled(square ** -0.5, vector, vector), norm: norm / square };
  }

  /**
   * Lanczos from a random vector, until it has found negative curvature or shown that there is none. While the
   * tridiagonal matrix is definite, at most `1 / Σ pₖ(0)²` of the start's square lies on negative eigenvalues, where `pₖ`
   * are the Lanczos polynomials (the Chebyshev–Markov–Stieltjes inequality); a random start has about `1 / n` on each.
   */
  *#probe(): Task<Eigenpair> {
    const { subproblem, state } = this;
    const { counts } = state.run.evaluator;
    const limit = Math.min(5 * this.#dimension, Math.max(PROBE, counts.gradient + counts.hessianProduct));
    const start = fillRandom(state.pool.get(1, subproblem.model.n));
    subproblem.geometry?.project(start);
    subproblem.geometry?.randomize?.(start);
    // The probe takes over the vectors of the basis from the gradient.
    this.#basis = undefined;
    const basis = yield* this.#begin(start);
    let [pivot, square, sum] = [Infinity, 1, 1];
    for (let k = 0; basis.remainder !== 0 && k + 1 < limit; k++) {
      if (pivot > 0)
        pivot = basis.diagonal[k] - (k > 0 ? (basis.offDiagonal[k - 1] / pivot) * basis.offDiagonal[k - 1] : 0);
      if (pivot > 0) {
        square *= (pivot / basis.remainder) ** 2;
        sum += square;
        if (sum * MISS * MISS > this.#dimension) break;
      } else if (k % Math.ceil((k + 1) / 20) === 0) {
        const { value, vector } = basis.solver().eigenpair();
        if (basis.remainder * Math.abs(vector[k]) <= -0.02 * value) break;
      }
      yield* basis.extend();
    }
    // Only negative curvature is worth making dropped vectors again.
    if (basis.solver().definite(1e-12 * basis.norm)) basis.rewind();
    const { value, vector } = basis.solver().eigenpair();
    return { value, vector: yield* basis.combine(vector, start), norm: basis.norm };
  }
}
