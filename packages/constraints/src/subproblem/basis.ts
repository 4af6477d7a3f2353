import { addScaled, dot } from "@arcopt/core";
import { addRows, type Rows, rowsOf } from "./matrix.js";
import type { Normal } from "./normal.js";
import type { Held, Limits } from "./program.js";
import { vector } from "./vectors.js";

/**
 * A basis of all steps that is split by a set of held limits. The first vectors, one for each limit, meet the limits'
 * normals in an upper triangle. The others are orthogonal to those normals, so they span the face on which the limits
 * stay held. The basis is orthonormal in some metric, and adding or dropping a limit keeps it so, at a cost of O(n²).
 */
export class Basis {
  readonly vectors: Rows;
  /** `triangle[j][i]` is the product of vector `i` with the normal of limit `j`, for `i ≤ j`. */
  readonly triangle: Rows;
  held: Held[] = [];
  readonly #memory: Float64Array;
  readonly #coordinates: Float64Array;
  readonly #sum: Float64Array;

  constructor(readonly n: number) {
    this.#memory = vector(2 * n * (n + 1));
    const rows = rowsOf(this.#memory, 2 * n + 2, n);
    this.vectors = rows.slice(0, n);
    this.triangle = rows.slice(n, 2 * n);
    [this.#coordinates, this.#sum] = rows.slice(2 * n);
    this.reset();
  }

  /** The vectors that span the face. */
  get tangents(): Rows {
    return this.vectors.slice(this.held.length);
  }

  /** Becomes the axes, with nothing held. */
  reset(): void {
    this.#memory.fill(0);
    for (let i = 0; i < this.n; i++) this.vectors[i][i] = 1;
    this.held = [];
  }

  copy(other: Basis): this {
    for (let i = 0; i < this.n; i++) this.vectors[i].set(other.vectors[i]);
    for (let i = 0; i < other.held.length; i++) this.triangle[i].set(other.triangle[i]);
    this.held = other.held.slice();
    return this;
  }

  /** The product of each vector with `normal`. It is valid until the next call. */
  coordinates(normal: Normal): Float64Array {
    for (let i = 0; i < this.n; i++) this.#coordinates[i] = normal.dot(this.vectors[i]);
    return this.#coordinates;
  }

  /** Holds one more limit, whose normal has these coordinates. A Householder reflection gathers its new part. */
  add(limit: Held, coordinates: Float64Array): void {
    const { n, vectors } = this;
    const first = this.held.length;
    // With the largest coordinate first, a bound of a variable that no other limit touches costs only this exchange.
    let pivot = first;
    for (let i = first + 1; i < n; i++) if (Math.abs(coordinates[i]) > Math.abs(coordinates[pivot])) pivot = i;
    [vectors[first], vectors[pivot]] = [vectors[pivot], vectors[first]];
    const head = coordinates[pivot];
    coordinates[pivot] = coordinates[first];
    coordinates[first] = head;
    const column = this.triangle[first];
    column.set(coordinates);
    this.held.push(limit);
    let tail = 0;
    for (let i = first + 1; i < n; i++) tail += (coordinates[i] / head) ** 2;
    if (tail === 0) return;
    const diagonal = -head * Math.sqrt(1 + tail);
    const lead = head - diagonal;
    column[first] = diagonal;
    coordinates[first] = lead;
    const sum = this.#sum.fill(0);
    addRows(sum, vectors, coordinates, first);
    for (let i = first; i < n; i++) {
      if (coordinates[i] !== 0) addScaled(vectors[i], coordinates[i] / lead / diagonal, sum, vectors[i]);
    }
  }

  /** Lets go of the limit at this position. Givens rotations restore the triangle. */
  drop(position: number): void {
    const { n, vectors, triangle, held } = this;
    held.splice(position, 1);
    triangle.push(...triangle.splice(position, 1));
    for (let i = position; i < held.length; i++) {
      const length = Math.hypot(triangle[i][i], triangle[i][i + 1]);
      const cosine = triangle[i][i] / length;
      const sine = triangle[i][i + 1] / length;
      for (let j = i; j < held.length; j++) {
        const column = triangle[j];
        const above = column[i];
        column[i] = cosine * above + sine * column[i + 1];
        column[i + 1] = cosine * column[i + 1] - sine * above;
      }
      const a = vectors[i];
      const b = vectors[i + 1];
      for (let j = 0; j < n; j++) {
        const above = a[j];
        a[j] = cosine * above + sine * b[j];
        b[j] = cosine * b[j] - sine * above;
      }
    }
  }

  /** Holds the wanted limits and no others, but for those that depend on the rest. The metric must be Euclid's. */
  select({ normals, dependence }: Limits, wanted: readonly Held[]): void {
    const { held } = this;
    if (wanted.length === held.length && wanted.every((limit, i) => limit === held[i])) return;
    const missing = new Map(wanted.map((limit) => [limit.index, limit]));
    for (let position = this.held.length - 1; position >= 0; position--) {
      const { index } = this.held[position];
      const limit = missing.get(index);
      if (limit) this.held[position] = limit;
      else this.drop(position);
      missing.delete(index);
    }
    // The bounds come first, since they then cost nothing and thin out the other normals.
    for (const limit of [...missing.values()].sort((a, b) => a.index - b.index)) {
      const normal = normals[limit.index];
      const coordinates = this.coordinates(normal);
      let fresh = 0;
      for (let i = this.held.length; i < this.n; i++) fresh += (coordinates[i] / normal.length) ** 2;
      if (fresh > dependence ** 2) this.add(limit, coordinates);
    }
  }

  /** Adds to `u` the shortest step that changes each held limit's value by its entry of `changes`, which is overwritten. */
  reach(changes: Float64Array, u: Float64Array): void {
    const count = this.held.length;
    for (let j = 0; j < count; j++) {
      const column = this.triangle[j];
      let rest = changes[j];
      for (let i = 0; i < j; i++) rest -= column[i] * changes[i];
      changes[j] = rest / column[j];
    }
    addRows(u, this.vectors, changes, 0, count);
  }

  /** Turns coordinates along the first vectors into weights of the held normals, in place. */
  weigh(coordinates: Float64Array): Float64Array {
    for (let j = this.held.length - 1; j >= 0; j--) {
      const column = this.triangle[j];
      const weight = coordinates[j] / column[j];
      coordinates[j] = weight;
      for (let i = 0; i < j; i++) coordinates[i] -= weight * column[i];
    }
    return coordinates;
  }

  /** The weights of the held normals whose sum is nearest to `gradient`. */
  multipliers(gradient: Float64Array): Float64Array {
    const coordinates = vector(this.held.length);
    for (let i = 0; i < coordinates.length; i++) coordinates[i] = dot(this.vectors[i], gradient);
    return this.weigh(coordinates);
  }
}
