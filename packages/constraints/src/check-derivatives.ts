import {
  checkDerivatives as checkObjective,
  compareWithDifferences,
  type DerivativeCheck,
  dot,
  fillRandom,
  type Objective,
  type ObjectiveOrFunction,
  offersOf,
  toVector,
} from "@arcopt/core";
import { type Entry, readConstraints } from "./option/read.js";
import type { Constraints } from "./option/types.js";
import { checkAnswered, readHessian, readJacobian, readValues } from "./rows/answers.js";

/** The message on the worst entry of a matrix whose column `j` is the slope of `evaluate` along variable `j`. */
function worstEntry(
  label: string,
  matrix: Float64Array,
  evaluate: (at: Float64Array) => Float64Array,
  x: Float64Array,
): string | undefined {
  const n = x.length;
  let worst: { error: number; message: string } | undefined;
  for (let j = 0; j < n; j++) {
    const size = Math.max(Math.abs(x[j]), 1);
    const along = (t: number): Float64Array =>
      evaluate(x.map((value, k) => (k === j ? value + t * size : value))).map((entry) => entry / size);
    const column = matrix.filter((_, k) => k % n === j);
    for (const mismatch of compareWithDifferences(along, column, (i) => `${label}[${i}][${j}]`)) {
      if (!worst || mismatch.error > worst.error) worst = mismatch;
    }
  }
  return worst?.message;
}

/** What is wrong with the derivatives of one entry, if anything is. */
function faultOf({ name, callbacks, size }: Entry, x: Float64Array): string | undefined {
  if (!callbacks) return;
  const { values, jacobian, hessian } = callbacks;
  const n = x.length;
  const base = readValues(`${name}.values`, values(x.slice()), size);
  const m = base.length;
  if (!base.every(Number.isFinite)) return `${name}.values is not finite at x.`;
  if (!jacobian) return hessian && `${name}.hessian cannot be checked without a jacobian.`;
  const valuesAt = (at: Float64Array): Float64Array => readValues(`${name}.values`, values(at), m);
  const jacobianAt = (at: Float64Array): Float64Array => {
    const out = new Float64Array(m * n);
    const answer = jacobian(at.slice(), out);
    checkAnswered(`${name}.jacobian`, answer, jacobian.length !== 1);
    readJacobian(`${name}.jacobian`, answer, m, n, out);
    return out;
  };
  const fault = worstEntry(`${name}.jacobian`, jacobianAt(x), valuesAt, x);
  if (fault || !hessian) return fault;
  // Weights that differ from each other, and from 1, catch a Hessian that ignores them or mixes them up.
  const weights = fillRandom(new Float64Array(m)).map((weight) => 2 + weight / 2);
  const matrix = new Float64Array(n * n);
  const answer = hessian(x.slice(), weights.slice(), matrix);
  checkAnswered(`${name}.hessian`, answer, hessian.length !== 2);
  readHessian(`${name}.hessian`, answer, n, matrix, false);
  const weightedGradient = (at: Float64Array): Float64Array => {
    const slopes = jacobianAt(at);
    return at.map((_, j) =>
      dot(
        weights,
        weights.map((_, i) => slopes[i * n + j]),
      ),
    );
  };
  return worstEntry(`With weights near 2, ${name}.hessian`, matrix, weightedGradient, x);
}

/** Compares each derivative of the objective, and of the constraints if any are given, with differences at `x`. */
export function checkDerivatives(
  objective: ObjectiveOrFunction<Objective>,
  x: ArrayLike<number>,
  options?: { constraints?: Constraints },
): DerivativeCheck {
  if (Array.isArray(options) || (options as { values?: unknown } | undefined)?.values) {
    throw new TypeError("checkDerivatives takes the constraints as an option: { constraints }.");
  }
  if (options?.constraints === undefined) return checkObjective(objective as Objective, x);
  const point = toVector("x", x);
  const entries = readConstraints(options.constraints, point.length, objective);
  const own = offersOf(objective).gradient ? checkObjective(objective as Objective, x) : undefined;
  if (own && !own.ok) return own;
  if (!own && !entries.some(({ callbacks }) => callbacks?.jacobian)) {
    throw new TypeError("checkDerivatives needs an objective with a gradient, or a constraint with a jacobian.");
  }
  for (const entry of entries) {
    const message = faultOf(entry, point);
    if (message) return { ok: false, message };
  }
  return { ok: true, message: "The derivatives agree with differences." };
}
