import type { Subproblem } from "../model.js";
import type { Task } from "../task.js";
import { addScaled, dot, norm, scaled } from "../vector.js";
import { FactoredSolver } from "./factored.js";
import type { Inverse } from "./preconditioner.js";
import { tridiagonalSystem } from "./tridiagonal-system.js";

/** Reorthogonalization saves products on ill-conditioned problems, and is cheap while the basis has this few entries. */
const REORTHOGONALIZE = 250_000;

/** Vectors that outlive a basis, so that later points allocate nothing. */
export class VectorPool {
  readonly #buffers: Float64Array[] = [];

  get(slot: number, n: number): Float64Array {
    if (!(this.#buffers[slot]?.length >= n)) this.#buffers[slot] = new Float64Array(n);
    const buffer = this.#buffers[slot];
    return buffer.length === n ? buffer : buffer.subarray(0, n);
  }
}

/** `w −= factor·u`, and then `wᵀv`, in one pass. */
function subtractAndDot(w: Float64Array, factor: number, u: Float64Array, v: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < w.length; i++) {
    w[i] -= factor * u[i];
    sum += w[i] * v[i];
  }
  return sum;
}

/**
 * The Lanczos process: a basis of a Krylov space, orthonormal under the preconditioner, in which the model is
 * tridiagonal. Vectors beyond the memory are dropped after use, and made again by `combine`.
 */
export class KrylovBasis {
  readonly diagonal: number[] = [];
  /** Entry `k` is how much of product `k` lies outside the first `k + 1` vectors. */
  readonly offDiagonal: number[] = [];
  /** The norm of the starting vector. */
  startNorm = 0;
  /** The largest entry of the tridiagonal matrix. */
  norm = 0;
  /** How many products fit in memory. */
  readonly kept: number;
  readonly #orthogonal: number;
  readonly #dimension: number;

  constructor(
    private readonly subproblem: Subproblem,
    private readonly pool: VectorPool,
    memory: number,
    private readonly inverse?: Inverse,
  ) {
    const { model, geometry } = subproblem;
    this.kept = inverse ? Math.ceil(memory / 2) : memory;
    this.#orthogonal = Math.min(this.kept, model.n > REORTHOGONALIZE / 10 ? 0 : REORTHOGONALIZE / model.n);
    this.#dimension = geometry?.dimension ?? model.n;
  }

  get size(): number {
    return this.diagonal.length;
  }

  /** Zero once the space is invariant. */
  get remainder(): number {
    return this.offDiagonal[this.size - 1];
  }

  /** Vector `k`, or with `dual` its product with `M`. */
  #vector(k: number, dual = false): Float64Array {
    const slot = k <= this.kept ? k : this.kept + 1 + (k % 3);
    return this.pool.get(this.inverse ? 2 * slot + Number(dual) : slot, this.subproblem.model.n);
  }

  #inner(u: Float64Array, v: Float64Array): number {
    return this.subproblem.geometry?.inner(u, v) ?? dot(u, v);
  }

  #subtract(w: Float64Array, factor: number, u: Float64Array, v: Float64Array): number {
    const { geometry } = this.subproblem;
    return geometry ? geometry.inner(addScaled(w, -factor, u, w), v) : subtractAndDot(w, factor, u, v);
  }

  /** Makes vector `k` from a residual `r` whose square is known, and returns the residual's length. */
  *#normalize(k: number, r: Float64Array, square: number): Task<number> {
    const { geometry } = this.subproblem;
    const length = geometry || (square > 1e-280 && square < 1e280) ? Math.sqrt(square) : norm(r);
    const [dual, vector] = [this.#vector(k, true), this.#vector(k)];
    if (!(1 / length < Infinity)) {
      vector.fill(0);
      return 0;
    }
    scaled(1 / length, r, dual);
    if (!this.inverse) return length;
    yield* this.inverse(dual, vector);
    geometry?.project(vector);
    const root = Math.sqrt(this.#inner(dual, vector));
    if (!(root > 0)) throw new RangeError("The preconditioner must be positive definite, but rᵀM⁻¹r is not positive.");
    scaled(1 / root, dual, dual);
    scaled(1 / root, vector, vector);
    return length * root;
  }

  /** Starts from `r`, and takes the first product. */
  *begin(r: Float64Array): Task<KrylovBasis> {
    this.startNorm = yield* this.#normalize(0, r, this.#inner(r, r));
    yield* this.extend();
    return this;
  }

  /** Adds a vector, for one product. The remainder must not be zero. */
  *extend(): Task<void> {
    const { model, geometry } = this.subproblem;
    const k = this.size;
    const [vector, next] = [this.#vector(k), this.#vector(k + 1, true)];
    yield* model.multiply(vector, next);
    const alpha =
      k > 0 ? this.#subtract(next, this.remainder, this.#vector(k - 1, true), vector) : this.#inner(next, vector);
    let square = this.#subtract(next, alpha, this.#vector(k, true), next);
    const orthogonal = k < this.#orthogonal;
    if (orthogonal) {
      let along = this.#inner(next, this.#vector(0));
      for (let j = 0; j <= k; j++)
        along = this.#subtract(next, along, this.#vector(j, true), j < k ? this.#vector(j + 1) : next);
      square = along;
    }
    if (geometry) {
      geometry.project(next);
      square = geometry.inner(next, next);
    }
    // An orthogonal basis ends with the space. One that has lost orthogonality goes on, and converges later.
    const beta = orthogonal && k + 1 >= this.#dimension ? 0 : yield* this.#normalize(k + 1, next, square);
    this.diagonal.push(alpha);
    // What is left after a breakdown is rounding, with no direction of its own.
    this.offDiagonal.push(beta > Number.EPSILON * Math.abs(alpha) ? beta : 0);
    this.norm = Math.max(this.norm, Math.abs(alpha), beta);
  }

  /** Forgets the products whose vectors were dropped. */
  rewind(): void {
    this.diagonal.length = this.offDiagonal.length = Math.min(this.size, this.kept);
  }

  /** The subproblem in this basis, with the starting vector as its gradient. */
  solver(guess?: number): FactoredSolver {
    const gradient = new Float64Array(this.size);
    gradient[0] = this.startNorm;
    return new FactoredSolver(
      tridiagonalSystem(new Float64Array(this.diagonal), this.offDiagonal),
      gradient,
      1e-12,
      guess,
    );
  }

  /** Writes the vector that has the given coordinates. */
  *combine(coordinates: Float64Array, out: Float64Array): Task<Float64Array> {
    this.rewind();
    scaled(coordinates[0], this.#vector(0), out);
    for (let k = 1; k < coordinates.length; k++) {
      if (k > this.size) yield* this.extend();
      addScaled(out, coordinates[k], this.#vector(k), out);
    }
    return out;
  }
}
