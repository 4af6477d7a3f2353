// Second derivatives by differences of the gradient. They stay inside the box, and turn around where the objective is
// not finite.

import { addScaled, scaled } from "../algebra/vector.js";
import { notFinite } from "../evaluation/calls.js";
import type { GradientDifferences } from "../evaluation/differences/gradient.js";
import type { Request, Task } from "../evaluation/task.js";
import type { Run } from "../run/parts.js";
import type { Point } from "../run/point.js";
import type { Box } from "../step/domain.js";
import { symmetrize } from "./dense.js";

/** The value of variable `i` at most `h` from `value`, on the side of `h` if there is room for it or more room. */
export function neighbour({ domain }: Run, i: number, value: number, h: number): number {
  const { box } = domain;
  const plain = value + h;
  if (!box || (plain >= box.lower[i] && plain <= box.upper[i])) return plain;
  const ahead = Math.min(Math.max(value + h, box.lower[i]), box.upper[i]);
  const behind = Math.min(Math.max(value - h, box.lower[i]), box.upper[i]);
  return Math.abs(ahead - value) >= Math.abs(behind - value) ? ahead : behind;
}

/** The gradient at a point whose value is unknown. `f` is asked first, since it tells where the domain ends. */
export function* gradientNear(run: Run, x: Float64Array, out: Float64Array): Task<boolean> {
  const { evaluator } = run;
  const f = run.restricted ? yield* evaluator.value(x) : undefined;
  return (f === undefined || Number.isFinite(f)) && (yield* evaluator.gradient(x, out, f));
}

export interface DifferenceOptions {
  /** Central differences take twice the calls of forward ones, and are more accurate. Default `false`. */
  central?: boolean;
  /** An absolute step. By default it follows each variable's size. */
  step?: number;
}

/** Writes the gradient with variable `i` at `value`, or else the point's own, and returns where that variable was. */
function* sample(run: Run, { x, gradient }: Point, i: number, value: number, into: Float64Array): Task<number> {
  const finite = value !== x[i] && (yield* gradientNear(run, x.slice().fill(value, i, i + 1), into));
  if (!finite) into.set(gradient);
  return finite ? value : x[i];
}

/** The values that make a Hessian give a better gradient too, which the run's own point then takes. */
function* hessianFromValues(
  run: Run,
  differences: GradientDifferences<Request>,
  point: Point,
  out: Float64Array,
): Task<void> {
  const gradient = new Float64Array(run.n);
  const f = Number.isNaN(point.f) ? yield* run.evaluator.value(point.x) : point.f;
  if (!(yield* differences.hessian(point.x, f, run.linalg, out, gradient)))
    throw notFinite("f", "next to the current point");
  if (point !== run.point) return;
  point.gradient.set(gradient);
  run.gradientNorm = run.domain.stationarity(point);
}

/** Writes the Hessian at `point`, flat by rows, by differences of the gradient, or of `f` if that is all there is. */
export function* differenceHessian(
  run: Run,
  point: Point,
  out: Float64Array,
  { central = false, step }: DifferenceOptions = {},
): Task<void> {
  const { n } = run;
  const { x } = point;
  const { differences } = run.evaluator;
  if (differences && step === undefined) return yield* hessianFromValues(run, differences, point, out);
  const relative = run.evaluator.gradientAccuracy ** (central ? 1 / 3 : 1 / 2);
  yield* run.evaluator.together(n, function* (i) {
    const [ahead, behind] = [new Float64Array(n), new Float64Array(n)];
    const near = neighbour(run, i, x[i], step ?? relative * run.homes.sizes.forDifference(i, x[i]));
    const far = neighbour(run, i, x[i], x[i] - near);
    const a = yield* sample(run, point, i, near, ahead);
    const b = yield* sample(run, point, i, (central || a === x[i]) && far !== near ? far : x[i], behind);
    if (a === b && near !== x[i]) throw notFinite("gradient", "next to the current point");
    for (let j = 0; j < n; j++) out[i * n + j] = a === b ? 0 : (ahead[j] - behind[j]) / (a - b);
  });
  symmetrize(out, n);
}

/** Puts each variable of `shifted` that has left the box back at `x`, and says whether there was one. */
function holdBack({ lower, upper }: Box, x: Float64Array, shifted: Float64Array): boolean {
  let blocked = false;
  for (let i = 0; i < x.length; i++) {
    if (!(shifted[i] < lower[i] || shifted[i] > upper[i])) continue;
    shifted[i] = x[i];
    blocked = true;
  }
  return blocked;
}

/** Moves each variable of `shifted` that has left the box the opposite way, and puts the others back at `x`. */
function turnBack({ lower, upper }: Box, x: Float64Array, v: Float64Array, h: number, shifted: Float64Array): void {
  for (let i = 0; i < x.length; i++) {
    const outside = shifted[i] < lower[i] || shifted[i] > upper[i];
    shifted[i] = outside ? Math.min(Math.max(x[i] - h * v[i], lower[i]), upper[i]) : x[i];
  }
}

/** Makes a function that writes `Hv` at a point by a difference of the gradient. */
export function differenceProduct(run: Run): (point: Point, v: Float64Array, out: Float64Array) => Task<void> {
  const shifted = new Float64Array(run.n);
  let behind: Float64Array | undefined;

  return function* ({ x, gradient }, v, out) {
    const { box } = run.domain;
    const reach = run.relativeLength(v);
    if (reach === 0) {
      out.fill(0);
      return;
    }
    const length = Math.sqrt(run.evaluator.gradientAccuracy) / reach;
    for (const h of [length, -length, length / 1000]) {
      addScaled(x, h, v, shifted);
      const blocked = box !== undefined && holdBack(box, x, shifted);
      if (!(yield* gradientNear(run, shifted, out))) continue;
      let base = gradient;
      if (blocked) {
        turnBack(box, x, v, h, addScaled(x, h, v, shifted));
        base = behind ??= new Float64Array(run.n);
        if (!(yield* gradientNear(run, shifted, base))) continue;
      }
      scaled(1 / h, addScaled(out, -1, base, out), out);
      return;
    }
    throw notFinite("gradient", "next to the current point");
  };
}
