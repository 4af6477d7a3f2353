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

/** Values of `f` correct a pair only if they disagree with it by this many times their noise, and by at most this factor. */
const CORRECTION = { noise: 100, most: 5 } as const;

/**
 * The curvature at the end of a step, as a multiple of the mean that `y` holds. It comes from the cubic through both ends
 * (Zhang, Deng and Chen, 1999); half of its correction works best.
 */
export function shareAtEnd({ s, y }: Secant, from: Point, to: Point, noise: number): number {
  const ys = dot(y, s);
  const change = 6 * (from.f - to.f + dot(from.gradient, s)) + 3 * ys;
  if (!(ys > 0 && Math.abs(change) > CORRECTION.noise * noise)) return 1;
  return Math.min(Math.max(1 + change / ys / 2, 1 / CORRECTION.most), CORRECTION.most);
}
