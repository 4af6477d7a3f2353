import { dot, maxNorm, norm } from "../../algebra/vector.js";
import type { Regularizer } from "../regularizers.js";
import type { Step } from "../seam.js";

/**
 * The global minimizer of the regularized model of `diag(values)`, whose entries ascend; `undefined` if the regularizer
 * fixes a `λ` that leaves it indefinite. This is the subproblem in a basis of eigenvectors.
 */
export function solveSpectral(
  values: Float64Array,
  gradient: Float64Array,
  regularizer: Regularizer,
): Step | undefined {
  const n = values.length;
  const step = new Float64Array(n);
  const least = values[0];
  const floor = regularizer.fixed ?? Math.max(0, -least);
  if (regularizer.fixed !== undefined && !(least + floor > 0)) return;

  // The unknown is the excess of λ over its floor, which keeps its digits however near the pole the root lies.
  const solveAt = (excess: number): number => {
    for (let i = 0; i < n; i++) step[i] = gradient[i] === 0 ? 0 : -gradient[i] / (values[i] + floor + excess);
    return norm(step);
  };
  const finish = (lambda: number, hardCase: boolean): Step => {
    const [length, slope] = [norm(step), dot(gradient, step)];
    return { step, lambda, norm: length, slope, reduction: (lambda * length * length - slope) / 2, hardCase };
  };

  const [inside, allowed] = [solveAt(0), regularizer.length(floor)];
  if (regularizer.fixed !== undefined || inside <= allowed) {
    const hardCase = least < 0 && regularizer.fixed === undefined;
    if (hardCase) step[0] = Math.sqrt(allowed - inside) * Math.sqrt(allowed + inside);
    return finish(floor, hardCase);
  }

  // Newton's method on 1/‖s‖, which is concave, rises to the root from any point left of it.
  const longest = regularizer.length(regularizer.multiplier(-least, norm(gradient)));
  let excess = 0;
  for (let i = 0; i < n; i++) excess = Math.max(excess, Math.abs(gradient[i]) / longest - (values[i] + floor));
  for (let iteration = 0; iteration < 200; iteration++) {
    const length = solveAt(excess);
    const target = regularizer.length(floor + excess);
    if (!(length > target * (1 + 2 * Number.EPSILON))) break;
    let sum = 0;
    for (let i = 0; i < n; i++) if (step[i] !== 0) sum += (step[i] / length) ** 2 / (values[i] + floor + excess);
    const gap = 1 / sum;
    const lambda = regularizer.multiplier(floor + excess - gap, length * gap);
    // Of the two ways to the new excess, each is accurate where the other cancels.
    const next = gap < floor ? excess + gap * (length / regularizer.length(lambda) - 1) : lambda - floor;
    if (!(next > excess)) break;
    excess = next;
  }
  return finish(floor + excess, least < 0 && excess <= 1e-12 * maxNorm(values));
}
