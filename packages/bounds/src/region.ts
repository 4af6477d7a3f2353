import { type Box, type Embedding, embeddedModel, embeddingOf, type Model } from "@arcopt/core";

/** The directions that move only some variables and keep the equalities, in an orthonormal basis after scaling. */
export interface Face {
  readonly model: Model;
  /** Absent if the variables are the whole problem's own. */
  readonly embedding?: Embedding;
}

/** Makes the face of the free variables, unless it is a single point. Each call reuses the memory of the last. */
export type FaceMaker = (model: Model, free: Int32Array, scale?: Float64Array) => Face | undefined;

/** All that tells a box from a box with equalities. Distances are in the norm `‖s / scale‖`. */
export interface Region {
  readonly box: Box;
  /** Whether there are no equalities. */
  readonly separable: boolean;
  /** Moves the start into the region, in place, and says whether it was outside. */
  enter(x: Float64Array): boolean;
  move(x: Float64Array, step: Float64Array, length: number, out: Float64Array): void;
  /** Replaces a step by the nearest within `room` that keeps the equalities, and says whether that worked. */
  project(step: Float64Array, room: Box, scale?: Float64Array): boolean;
  /** The nearest scale in which the equalities can be kept accurately. */
  temper?(scale: Float64Array): Float64Array;
  /** Whether a direction keeps the equalities. */
  allows(direction: Float64Array): boolean;
  /** Puts on its bound each component of a step that misses it only by rounding in the equalities. */
  snap?(step: Float64Array, room: Box, scale?: Float64Array): void;
  /**
   * The gradient of the Lagrangian, `gradient − Aᵀy`, for the multipliers `y` that fit best at the point `x` of `box`.
   * With it, every test of a bound reads as if there were no equalities. Valid until the next call.
   */
  lagrangian(x: Float64Array, gradient: Float64Array, box: Box, scale?: Float64Array): Float64Array;
  /** The `y` of the last call of `lagrangian`. */
  multipliers(): Float64Array;
  faceMaker(): FaceMaker;
}

/** Named vectors that are allocated on first use, and then reused. */
export class Scratch<Name extends string | number> {
  readonly #vectors = new Map<Name, Float64Array>();

  constructor(private readonly n: number) {}

  get(name: Name, length = this.n): Float64Array {
    const vector = this.#vectors.get(name) ?? new Float64Array(this.n);
    this.#vectors.set(name, vector);
    return length === this.n ? vector : vector.subarray(0, length);
  }
}

/** A face's model by products alone. */
export function modelThrough(model: Model, embedding: Embedding, size: number, scratch: Scratch<string>): Model {
  return embeddedModel(model, embedding, size, () => [scratch.get("lifted"), scratch.get("product")]);
}

/** The faces of a box. */
export function coordinateFaces(n: number): FaceMaker {
  const scratch = new Scratch<string>(n);
  return (model, free, scale) => {
    if (free.length === 0) return;
    if (free.length === n && !scale) return { model };
    const selection = { indices: free.length < n ? free : undefined, scale };
    const embedding = embeddingOf(selection);
    const selected = model.select?.(selection);
    return { model: selected ?? modelThrough(model, embedding, free.length, scratch), embedding };
  };
}
