// The step towards feasibility, for when no step within the radius keeps all the limits.
import { addScaled, type Regularizer, type Task } from "@arcopt/core";
import { type Rows, zeros } from "./matrix.js";
import { excess, type Held, isEquality, type Limits, modelValue, type Quadratic } from "./program.js";
import type { StepSolver } from "./solver.js";
import { vector } from "./vectors.js";

export interface BreachStep {
  readonly step: Float64Array;
  /** Half the sum of the squared breaches after the step, as the model predicts it. */
  readonly value: number;
  readonly lambda: number;
}

/** The sets of broken limits that one step may try. The first alone gives a descent, so the rest only speed the run. */
const MOST_ROUNDS = 10;
/** A round that takes less than this share of the gain so far is the last. */
const PETTY = 0.01;
const HALVINGS = 30;

/** The limits that `u` breaks, and the equalities, each with the value that it should have. */
function brokenAt(limits: Limits, u: Float64Array): Map<number, number> {
  const { normals, lower, upper } = limits;
  const broken = new Map<number, number>();
  for (let k = u.length; k < normals.length; k++) {
    const over = excess(normals[k].dot(u), lower[k], upper[k]);
    if (over !== 0 || isEquality(limits, k)) broken.set(k, over > 0 ? upper[k] : lower[k]);
  }
  return broken;
}

/** The quadratic that equals half the sum of the squared breaches around `u`, but for a constant. */
export function breachModel(limits: Limits, u: Float64Array, curvature?: Rows): Quadratic {
  const n = u.length;
  const [gradient, hessian] = [vector(n), zeros(n, n)];
  if (curvature) for (let i = 0; i < n; i++) hessian[i].set(curvature[i]);
  for (const [k, target] of brokenAt(limits, u)) {
    const normal = limits.normals[k];
    normal.addTo(gradient, -target);
    for (const i of normal.support) normal.addTo(hessian[i], normal.entries[i]);
  }
  return { gradient, hessian };
}

/** The bounds of the variables, without the other limits. */
export function boundsOf({ normals, lower, upper, dependence }: Limits, n: number): Limits {
  return { normals: normals.slice(0, n), lower: lower.subarray(0, n), upper: upper.subarray(0, n), dependence };
}

/**
 * Minimizes half the sum of the squared breaches, plus `½ uᵀ·curvature·u`, within the bounds. This is quadratic
 * wherever the same limits are broken, so each round solves for one such piece and moves towards its minimum.
 */
export function* leastBreach(
  solver: StepSolver,
  limits: Limits,
  regularizer: Regularizer,
  radius: number,
  curvature?: Rows,
): Task<BreachStep> {
  const { n } = solver.face;
  const { normals, lower, upper } = limits;
  const origin = vector(n);
  const valueAt = (u: Float64Array): number => {
    let sum = curvature ? modelValue({ gradient: origin, hessian: curvature }, u) : 0;
    for (let k = n; k < normals.length; k++) sum += excess(normals[k].dot(u), lower[k], upper[k]) ** 2 / 2;
    return sum;
  };
  const start = valueAt(origin);
  let best: BreachStep = { step: origin, value: start, lambda: 0 };
  let held: readonly Held[] = [];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const from = best;
    const model = breachModel(limits, from.step, curvature);
    const found = yield* solver.solve(model, boundsOf(limits, n), held, regularizer, radius);
    if (!found) break;
    held = found.held;
    const direction = addScaled(found.step, -1, from.step, vector(n));
    for (let k = 0, length = 1; k < HALVINGS; k++, length /= 2) {
      const step = addScaled(from.step, length, direction, vector(n));
      const value = valueAt(step);
      if (value < best.value) best = { step, value, lambda: found.lambda };
      else if (best !== from) break;
    }
    const [before, after] = [brokenAt(limits, from.step), brokenAt(limits, best.step)];
    const samePiece = before.size === after.size && [...before].every(([k, target]) => after.get(k) === target);
    if (samePiece && best.value === valueAt(found.step)) break;
    if (round > 1 && from.value - best.value <= PETTY * Math.min(start - best.value, Math.abs(best.value))) break;
    if (best === from) break;
  }
  return best;
}
