// The directions along which a function is differenced. Along the axes, the errors of the slopes are magnified by the
// condition number of the Hessian. Along directions that are conjugate in the Hessian, they are not magnified at all.

import { addScaled, dot } from "../../algebra/vector.js";
import { multiplyDense } from "../../model/dense.js";
import type { Box } from "../../step/domain.js";
import type { Direction } from "./line.js";

/** A direction with the curvature that is expected along it. */
export interface Spoke extends Direction {
  readonly curvature: number;
}

/** Below this share of its diagonal entry, a curvature from the matrix is only rounding. */
const LEAST_PIVOT = 1e-15;

/** `n` directions, each of which moves its own variable by 1, and otherwise only the variables of earlier ones. */
export type Frame = readonly Spoke[];

export function axes(curvatures: Float64Array): Frame {
  return Array.from(curvatures, (curvature, pivot) => ({ pivot, curvature }));
}

/** Gram–Schmidt in the inner product of `matrix`. Variables that are `held` come last, and no direction leans on them. */
function conjugate(matrix: Float64Array, held: Uint8Array): Frame {
  const n = held.length;
  const order = [...held.keys()].sort((i, j) => held[i] - held[j]);
  const frame: Required<Spoke>[] = [];
  const products: Float64Array[] = [];
  for (const pivot of order) {
    const vector = new Float64Array(n);
    const product = matrix.slice(pivot * n, pivot * n + n);
    vector[pivot] = 1;
    for (let k = 0; k < products.length; k++) {
      const share = -products[k][pivot] / frame[k].curvature;
      if (share === 0) continue;
      addScaled(vector, share, frame[k].vector, vector);
      addScaled(product, share, products[k], product);
    }
    const curvature = Math.max(Math.abs(product[pivot]), LEAST_PIVOT * Math.abs(matrix[pivot * n + pivot]), 1e-300);
    frame.push({ pivot, vector, curvature });
    if (!held[pivot]) products.push(product);
  }
  return frame;
}

/** Directions that are conjugate in `matrix`, as far as the box leaves room for steps that bend `f` by `bend`. */
export function conjugateFrame(matrix: Float64Array, x: Float64Array, bend: number, box?: Box): Frame {
  const held = new Uint8Array(x.length);
  if (!box) return conjugate(matrix, held);
  const room = x.map((value, i) => Math.min(value - box.lower[i], box.upper[i] - value));
  for (let i = 0; i < x.length; i++) held[i] = Number(room[i] ** 2 * matrix[i * x.length + i] <= bend);
  for (;;) {
    const frame = conjugate(matrix, held);
    const blockers = frame.flatMap((spoke) => blockerOf(spoke, x, Math.sqrt(bend / spoke.curvature), box));
    if (blockers.length === 0) return frame;
    for (const i of blockers) held[i] = 1;
  }
}

/** If the box cuts a step short both ways, a variable other than the direction's own that is to blame. */
function blockerOf({ pivot, vector }: Direction, x: Float64Array, step: number, { lower, upper }: Box): number[] {
  const [ahead, behind] = [step, -step].map((t) =>
    [...x.keys()].filter((i) => {
      const moved = x[i] + t * (vector as Float64Array)[i];
      return moved < lower[i] || moved > upper[i];
    }),
  );
  return ahead.length > 0 && behind.length > 0 ? [...ahead, ...behind].filter((i) => i !== pivot).slice(0, 1) : [];
}

/** Writes the gradient whose slopes along the frame are given. */
export function fromSlopes(frame: Frame, slopes: ArrayLike<number>, out: Float64Array): Float64Array {
  out.fill(0);
  for (const [k, { pivot, vector }] of frame.entries()) out[pivot] = slopes[k] - (vector ? dot(vector, out) : 0);
  return out;
}

/** Writes the symmetric matrix whose entries between the directions of the frame are given. */
export function fromCurvatures(frame: Frame, curvatures: Float64Array, out: Float64Array): Float64Array {
  const n = frame.length;
  const rows = frame.map((_, k) => fromSlopes(frame, curvatures.subarray(k * n, k * n + n), new Float64Array(n)));
  for (let i = 0; i < n; i++) {
    const column = rows.map((row) => row[i]);
    fromSlopes(frame, column, out.subarray(i * n, i * n + n));
    for (let j = 0; j < i; j++) out[j * n + i] = out[i * n + j];
  }
  return out;
}

/** Gives `matrix` a measured curvature along one direction, and leaves it as it is along the conjugate ones. */
export function setCurvature(matrix: Float64Array, vector: Float64Array, curvature: number): void {
  const n = vector.length;
  const product = new Float64Array(n);
  multiplyDense(matrix, vector, product);
  const present = dot(vector, product);
  if (!(present > 0)) return;
  for (let i = 0; i < n; i++) product[i] /= present;
  for (let i = 0; i < n; i++)
    for (let j = 0; j < n; j++) matrix[i * n + j] += (curvature - present) * (product[i] * product[j]);
}
