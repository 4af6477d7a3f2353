// What every dense curvature does with a step.
import { addScaled, dot, maxNorm, multiplyDense, type Point, type Run } from "@arcopt/core";
import type { Secant } from "./updates.js";

/** Room for the pair of one step. */
export function secantOf(n: number): Secant {
  return { s: new Float64Array(n), y: new Float64Array(n), Bs: new Float64Array(n), work: new Float64Array(n) };
}

/** Writes the step from one point to another, and says whether it has a length. */
export function measure(secant: Secant, matrix: Float64Array, from: Point, to: Point): boolean {
  addScaled(to.x, -1, from.x, secant.s);
  addScaled(to.gradient, -1, from.gradient, secant.y);
  multiplyDense(matrix, secant.s, secant.Bs);
  return maxNorm(secant.s) > 0;
}

/** `yᵀs / sᵀs` in the units of the run's `scale`, or 0 where that is not finite. */
export function curvatureAlong({ s, y }: Secant, { scale }: Pick<Run, "scale">): number {
  const curvature = dot(y, s) / s.reduce((sum, value, i) => sum + (value / (scale?.[i] ?? 1)) ** 2, 0);
  return Number.isFinite(curvature) ? curvature : 0;
}

/** Writes `factor·I`, in the units of the run's `scale`. */
export function setIdentity(matrix: Float64Array, factor: number, { n, scale }: Pick<Run, "n" | "scale">): void {
  matrix.fill(0);
  for (let i = 0; i < n; i++) matrix[i * n + i] = scale ? factor / scale[i] ** 2 : factor;
}
