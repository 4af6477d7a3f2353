import type { Subproblem } from "../model.js";
import type { Task } from "../task.js";
import { addScaled, dot, norm, scaled } from "../vector.js";
import type { ShiftedSystem } from "./factored.js";
import { tridiagonalSystem } from "./tridiagonal-system.js";

/** Reorthogonalization saves products on ill-conditioned problems, and is cheap while the basis has this few entries. */
const REORTHOGONALIZE = 200_000;

/** Vectors that outlive a basis, so that later points allocate nothing. */
export class VectorPool {
  readonly #buffers: Float64Array[] = [];

  get(slot: number, n: number): Float64Array {
    if (!(this.#buffers[slot]?.length >= n)) this.#buffers[slot] = new Float64Array(n);
    const buffer = this.#buffers[slot];
    return buffer.length === n ? buffer : buffer.subarray(0, n);
  }
}

/** The Lanczos process: an orthonormal basis of a Krylov space, in which the model is tridiagonal. */
export class KrylovBasis {
  /** The norm of the starting vector. */
  readonly startNorm: number;
  /** The largest entry of the tridiagonal matrix. */
  norm = 0;
  readonly #vectors: Float64Array[];
  readonly #diagonal: number[] = [];
  readonly #offDiagonal: number[] = [];

  constructor(
    private readonly subproblem: Subproblem,
    private readonly pool: VectorPool,
    start: Float64Array,
  ) {
    this.startNorm = this.#length(start);
    this.#vectors = [scaled(1 / this.startNorm, start, pool.get(0, start.length))];
  }

  get size(): number {
    return this.#diagonal.length;
  }

  /** How much of the last product lies outside the basis. */
  get remainder(): number {
    return this.#offDiagonal[this.size - 1];
  }

  #inner(u: Float64Array, v: Float64Array): number {
    return this.subproblem.geometry?.inner(u, v) ?? dot(u, v);
  }

  #length(v: Float64Array): number {
    return this.subproblem.geometry ? Math.sqrt(this.#inner(v, v)) : norm(v);
  }

  /** Adds a vector, for one product. The remainder must not be zero. */
  *extend(): Task<void> {
    const { model, geometry } = this.subproblem;
    const k = this.size;
    const vectors = this.#vectors;
    const next = this.pool.get(k + 1, model.n);
    yield* model.multiply(vectors[k], next);
    if (k > 0) addScaled(next, -this.remainder, vectors[k - 1], next);
    const alpha = this.#inner(vectors[k], next);
    addScaled(next, -alpha, vectors[k], next);
    geometry?.project(next);
    if (k * model.n <= REORTHOGONALIZE && model.n <= REORTHOGONALIZE / 10) {
      for (const vector of vectors) addScaled(next, -this.#inner(vector, next), vector, next);
    }
    let beta = this.#length(next);
    // What is left after a breakdown is rounding, with no direction of its own.
    if (beta <= Number.EPSILON * Math.abs(alpha) || !(1 / beta < Infinity)) beta = 0;
    else scaled(1 / beta, next, next);
    vectors.push(next);
    this.#diagonal.push(alpha);
    this.#offDiagonal.push(beta);
    this.norm = Math.max(this.norm, Math.abs(alpha), beta);
  }

  system(): ShiftedSystem {
    return tridiagonalSystem(new Float64Array(this.#diagonal), this.#offDiagonal);
  }

  /** Writes the vector that has the given coordinates in the basis. */
  combine(coordinates: Float64Array, out: Float64Array): Float64Array {
    scaled(coordinates[0], this.#vectors[0], out);
    for (let k = 1; k < coordinates.length; k++) addScaled(out, coordinates[k], this.#vectors[k], out);
    return out;
  }
}
