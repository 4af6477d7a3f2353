import type { Regularizer, SubsolverState, Task } from "@arcopt/core";
import { Basis } from "./basis.js";
import { solveConvex } from "./dual.js";
import { copyLimits, type Held, type Limits, type Quadratic, type Solution, targetOf } from "./program.js";
import { FaceSearch, type RegularizedSolution } from "./search.js";

/** Solves the quadratic programs of one site. They share a basis, which is updated from one to the next. */
export class StepSolver {
  /** Euclidean. It keeps its face between calls, so reset it when the normals change. */
  readonly face: Basis;
  readonly #spare: Basis;

  constructor(
    n: number,
    private readonly subsolver: SubsolverState,
  ) {
    this.face = new Basis(n);
    this.#spare = new Basis(n);
  }

  /** The regularized step, or `undefined` if none that moves each variable by at most `radius` keeps the limits. */
  solve(
    model: Quadratic,
    limits: Limits,
    guess: readonly Held[],
    regularizer: Regularizer,
    radius: number,
  ): Task<RegularizedSolution | undefined> {
    return new FaceSearch(this.face, this.#spare, this.subsolver, { model, limits, regularizer, radius }).from(guess);
  }

  /** The shortest step that keeps the limits, and stays on those that are held. */
  project(limits: Limits, held: readonly Held[]): Solution | undefined {
    this.face.select(limits, held);
    const pinned = copyLimits(limits);
    for (const limit of this.face.held) pinned.lower[limit.index] = pinned.upper[limit.index] = targetOf(limits, limit);
    return solveConvex(this.#spare.copy(this.face), pinned) ?? this.nearest(limits, held);
  }

  /** The step within the limits that is nearest to `−gradient`. */
  nearest(limits: Limits, guess: readonly Held[], gradient?: Float64Array): Solution | undefined {
    this.face.select(limits, guess);
    return solveConvex(this.#spare.copy(this.face), limits, gradient);
  }
}
