import { dot } from "@arcopt/core";
import { multiply, type Rows } from "./matrix.js";
import type { Normal } from "./normal.js";
import { copyOf, vector } from "./vectors.js";

/** The limits `lower[k] ≤ normals[k]ᵀu ≤ upper[k]`. The first `n` are the bounds of the `n` variables. */
export interface Limits {
  readonly normals: readonly Normal[];
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** A normal depends on others if no more than this share of it is new. */
  readonly dependence: number;
}

/** The model `gᵀu + ½ uᵀHu`. */
export interface Quadratic {
  readonly gradient: Float64Array;
  readonly hessian: Rows;
}

/** A limit that is held as an equality. Its side is the sign that its multiplier must have. */
export interface Held {
  readonly index: number;
  readonly side: typeof LOWER | typeof UPPER;
}

export const LOWER = 1;
export const UPPER = -1;

export interface Solution {
  readonly step: Float64Array;
  readonly held: readonly Held[];
  /** One for each held limit. */
  readonly multipliers: Float64Array;
}

export function targetOf({ lower, upper }: Limits, { index, side }: Held): number {
  return side === LOWER ? lower[index] : upper[index];
}

export function isEquality({ lower, upper }: Limits, index: number): boolean {
  return lower[index] === upper[index];
}

export function equalitiesOf(limits: Limits): Held[] {
  const held: Held[] = [];
  for (let index = 0; index < limits.normals.length; index++) {
    if (isEquality(limits, index)) held.push({ index, side: LOWER });
  }
  return held;
}

/** By how much `value` is above `upper` (positive) or below `lower` (negative). */
export function excess(value: number, lower: number, upper: number): number {
  return value > upper ? value - upper : value >= lower ? 0 : value - lower;
}

export function modelValue({ gradient, hessian }: Quadratic, u: Float64Array): number {
  return dot(gradient, u) + dot(u, multiply(hessian, u, vector(u.length))) / 2;
}

/** The Euclidean length of what the step breaks of the limits, the bounds apart. */
export function breachAfter({ normals, lower, upper }: Limits, u: Float64Array): number {
  let sum = 0;
  for (let k = u.length; k < normals.length; k++) sum += excess(normals[k].dot(u), lower[k], upper[k]) ** 2;
  return Math.sqrt(sum);
}

/** A copy whose numbers may be changed. */
export function copyLimits({ normals, lower, upper, dependence }: Limits): Limits {
  return { normals, lower: copyOf(lower), upper: copyOf(upper), dependence };
}
