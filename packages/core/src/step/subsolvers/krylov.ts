import { norm } from "../../algebra/vector.js";
import type { Task } from "../../evaluation/task.js";
import type { Subproblem } from "../../model/model.js";
import { FactoredSolver } from "./factored.js";
import type { VectorPool } from "./pool.js";
import type { Inverse } from "./preconditioner.js";
import { tridiagonalSystem } from "./tridiagonal-system.js";

/** Reorthogonalization saves products on ill-conditioned problems, and is cheap while the basis has this few entries. */
const REORTHOGONALIZE = 250_000;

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
  readonly #answer: Float64Array;

  constructor(
    private readonly subproblem: Subproblem,
    private readonly pool: VectorPool,
    private readonly inverse?: Inverse,
  ) {
    const { model, geometry } = subproblem;
    this.kept = inverse ? Math.ceil(pool.memory / 2) : pool.memory;
    this.#answer = pool.get(0, model.n);
    // More products with a large matrix at hand cost no evaluation, and less time than reorthogonalization.
    const worthwhile = !(model.dense && model.n > 100) && model.n <= REORTHOGONALIZE / 10;
    this.#orthogonal = worthwhile ? Math.min(this.kept, REORTHOGONALIZE / model.n) : 0;
    this.#dimension = geometry?.dimension ?? model.n;
  }

  get size(): number {
    return this.diagonal.length;
  }

  /** Zero once the space is invariant. */
  get remainder(): number {
    return this.offDiagonal[this.size - 1];
  }

  #slot(k: number, dual: boolean): number {
    const place = k <= this.kept ? k : this.kept + 1 + (k % 3);
    return 2 + (this.inverse ? 2 * place + Number(dual) : place);
  }

  /** Vector `k`, or with `dual` its product with `M`. */
  #vector(k: number, dual = false): Float64Array {
    return this.pool.get(this.#slot(k, dual), this.subproblem.model.n);
  }

  #first(count: number, dual = false): Float64Array[] {
    return Array.from({ length: count }, (_, k) => this.#vector(k, dual));
  }

  #inners(columns: Float64Array[], v: Float64Array): number[] {
    const { geometry } = this.subproblem;
    return geometry ? columns.map((column) => geometry.inner(column, v)) : this.pool.store.dots(columns, v);
  }

  /** `out = Vw`. Returns its inner product with `other`. */
  #mix(columns: Float64Array[], weights: number[], out: Float64Array, other: Float64Array): number {
    const { geometry } = this.subproblem;
    const product = this.pool.store.combine(columns, weights, out, geometry ? undefined : other);
    return geometry ? geometry.inner(other, out) : product;
  }

  /** Makes vector `k` from a residual, and returns the residual's length. */
  *#normalize(k: number, r: Float64Array, square = this.#inners([r], r)[0]): Task<number> {
    const { geometry } = this.subproblem;
    const { store } = this.pool;
    const length = geometry || (square > 1e-280 && square < 1e280) ? Math.sqrt(square) : norm(r);
    const [dual, vector] = [this.#vector(k, true), this.#vector(k)];
    if (!(1 / length < Infinity)) {
      vector.fill(0);
      return 0;
    }
    store.combine([r], [1 / length], dual);
    if (!this.inverse) return length;
    yield* this.inverse(dual, this.#answer);
    geometry?.project(this.#answer);
    const root = Math.sqrt(this.#inners([dual], this.#answer)[0]);
    if (!(root > 0)) throw new RangeError("The preconditioner must be positive definite, but rᵀM⁻¹r is not positive.");
    store.combine([dual], [1 / root], dual);
    store.combine([this.#answer], [1 / root], vector);
    return length * root;
  }

  /** Starts from `r`, and takes the first product. */
  *begin(r: Float64Array): Task<KrylovBasis> {
    const first = this.#vector(0, true);
    const square = this.#mix([r], [1], first, first);
    this.startNorm = yield* this.#normalize(0, first, square);
    yield* this.extend();
    return this;
  }

  /** Adds a vector, for one product. The remainder must not be zero. */
  *extend(): Task<void> {
    const { model, geometry } = this.subproblem;
    const k = this.size;
    this.pool.reserve(this.#slot(k + 1, true));
    const [vector, next] = [this.#vector(k), this.#vector(k + 1, true)];
    yield* model.multiply(vector, this.#answer);
    const alpha =
      k > 0
        ? this.#mix([this.#answer, this.#vector(k - 1, true)], [1, -this.remainder], next, vector)
        : this.#mix([this.#answer], [1], next, vector);
    let square = this.#mix([next, this.#vector(k, true)], [1, -alpha], next, next);
    const orthogonal = k < this.#orthogonal;
    // A second round removes what rounding left of the first, which matters when that removed nearly everything.
    for (let round = 0; orthogonal && round < 2; round++) {
      const along = this.#inners(this.#first(k + 1), next);
      const slight = along.every((value) => value * value < 1e-4 * square);
      square = this.#mix([next, ...this.#first(k + 1, true)], [1, ...along.map((value) => -value)], next, next);
      if (slight) break;
    }
    geometry?.project(next);
    // An orthogonal basis ends with the space. One that has lost orthogonality goes on, and converges later.
    const ended = orthogonal && k + 1 >= this.#dimension;
    const beta = ended ? 0 : yield* this.#normalize(k + 1, next, geometry ? undefined : square);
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
    const { store } = this.pool;
    store.combine(this.#first(Math.min(coordinates.length, this.kept + 1)), coordinates, out);
    for (let k = this.kept + 1; k < coordinates.length; k++) {
      yield* this.extend();
      store.combine([out, this.#vector(k)], [1, coordinates[k]], out);
    }
    return out;
  }
}
