// The L-BFGS direction within a box, by the two-metric projection of Bertsekas (1982). A variable that a step along
// the gradient would take to its bound goes straight there, and the others follow the quasi-Newton model.
import { type Box, firstRadius, norm, type Point, type Run } from "@arcopt/core";
import { SKIP_TOLERANCE } from "./curvatures.js";
import { History } from "./history.js";

export class Direction {
  readonly history: History;
  readonly vector: Float64Array;
  /** The variables that are set aside. */
  readonly #aside: Int32Array;
  /** The inverse of the curvature along the last step, or 0 until a step has shown it. */
  #inverse = 0;

  constructor(
    private readonly run: Run,
    memory: number,
  ) {
    this.history = new History(run, memory);
    this.vector = this.history.store.allocate();
    this.#aside = new Int32Array(run.domain.box ? run.n : 0);
  }

  /** Writes the direction at the run's point. */
  aim(): void {
    const { run, history, vector } = this;
    const { point, scale, domain } = run;
    history.store.combine([point.gradient], [-1], vector);
    const count = domain.box ? this.#setAside(domain.box) : 0;
    for (let i = 0; scale && i < vector.length; i++) vector[i] *= scale[i];
    history.applyInverse(vector, this.#inverse || firstRadius(point.x, scale) / (norm(vector) || 1));
    for (let i = 0; scale && i < vector.length; i++) vector[i] *= scale[i];
    for (let k = 0; k < count; k++) vector[this.#aside[k]] = this.#gradientStep(this.#aside[k]);
  }

  #gradientStep(i: number): number {
    const { point, scale } = this.run;
    return -this.#inverse * point.gradient[i] * (scale ? scale[i] * scale[i] : 1);
  }

  /** Lists the variables that a step along the gradient leaves on a bound, and clears their entries. */
  #setAside({ lower, upper }: Box): number {
    const { point, scale } = this.run;
    const { x, gradient } = point;
    const [vector, aside, inverse] = [this.vector, this.#aside, this.#inverse];
    let count = 0;
    for (let i = 0; i < x.length; i++) {
      const slope = gradient[i];
      const next = x[i] - inverse * slope * (scale ? scale[i] * scale[i] : 1);
      if (slope > 0 ? next > lower[i] : next < upper[i]) continue;
      aside[count++] = i;
      vector[i] = 0;
    }
    return count;
  }

  /** Learns from an accepted step, which was `length` times the direction. */
  learn(from: Point, to: Point, length: number): void {
    const pair = this.history.measure(from, to);
    if (pair && pair.cosine > SKIP_TOLERANCE) {
      this.history.push(pair);
      this.#inverse = pair.cosine / pair.ratio;
    } else {
      // The pairs describe a convex region that the run has left.
      this.history.clear();
      this.#inverse *= length;
    }
  }

  forget(): void {
    this.history.clear();
    this.#inverse = 0;
  }
}
