// Finite differences. They stay inside the box, and turn around where the objective is not finite.
import { symmetrize } from "./dense.js";
import { notFinite } from "./evaluator.js";
import type { Point, Run } from "./run.js";
import type { Task } from "./task.js";
import { addScaled, scaled } from "./vector.js";

/** The value of variable `i` at most `h` from `value`, on the side of `h` if there is room for it or more room. */
export function neighbour({ domain: { box } }: Run, i: number, value: number, h: number): number {
  if (!box) return value + h;
  const ahead = Math.min(Math.max(value + h, box.lower[i]), box.upper[i]);
  const behind = Math.min(Math.max(value - h, box.lower[i]), box.upper[i]);
  return ahead === value + h || Math.abs(ahead - value) >= Math.abs(behind - value) ? ahead : behind;
}

function* valueWith(run: Run, x: Float64Array, i: number, value: number): Task<number> {
  const original = x[i];
  x[i] = value;
  try {
    return yield* run.evaluator.value(x);
  } finally {
    x[i] = original;
  }
}

/** The slope along variable `i`, and the largest change of `f` that it rests on. */
function* partial(run: Run, x: Float64Array, f: number, i: number, h: number): Task<[number, number]> {
  const origin = x[i];
  let near = neighbour(run, i, origin, h);
  if (near === origin) return [0, Infinity];
  let rise = (yield* valueWith(run, x, i, near)) - f;
  let far = neighbour(run, i, origin, origin - near);
  if (!Number.isFinite(rise) && far !== near) {
    near = far;
    rise = (yield* valueWith(run, x, i, near)) - f;
  }
  const slope = rise / (near - origin);
  if (run.evaluator.order === 1) return [slope, Math.abs(rise)];
  // A parabola through three points: central where possible, else on one side.
  let farRise = (far - origin) * (near - origin) < 0 ? (yield* valueWith(run, x, i, far)) - f : Number.NaN;
  if (!Number.isFinite(farRise)) {
    far = (origin + near) / 2;
    if (far === origin || far === near) return [slope, Infinity];
    farRise = (yield* valueWith(run, x, i, far)) - f;
  }
  const [a, b] = [near - origin, far - origin];
  return [(slope * b - (farRise / b) * a) / (b - a), Math.max(Math.abs(rise), Math.abs(farRise))];
}

export function* differenceGradient(run: Run, x: Float64Array, f: number, out: Float64Array): Task<void> {
  if (!Number.isFinite(f)) {
    out.fill(Number.NaN);
    return;
  }
  const { order } = run.evaluator;
  const relative = Number.EPSILON ** (order > 1 ? 1 / 3 : 1 / 2);
  for (let i = 0; i < x.length; i++) {
    let h = relative * run.size(i, x[i]);
    let [slope, rise] = yield* partial(run, x, f, i, h);
    // A difference that drowns in rounding would pass for a zero slope, so the step grows until it shows.
    const longest = 0.01 * Math.max(Math.abs(x[i]), run.scale?.[i] ?? 1);
    while (rise <= 1e3 * Number.EPSILON * Math.abs(f) && h < longest && (order > 1 || h < relative)) {
      h = Math.min((order > 1 ? 4 : 30) * h, longest);
      [slope, rise] = yield* partial(run, x, f, i, h);
    }
    // Next to the edge of the objective's domain, only a shorter step stays inside.
    for (let k = 0; !Number.isFinite(slope) && k < 4; k++) {
      h /= 100;
      [slope] = yield* partial(run, x, f, i, h);
    }
    // Richardson's extrapolation removes the error that is proportional to h².
    if (order > 2) slope += (4 / 3) * ((yield* partial(run, x, f, i, h / 2))[0] - slope) || 0;
    out[i] = slope;
  }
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
function* sample(
  run: Run,
  { x, gradient }: Point,
  shifted: Float64Array,
  i: number,
  value: number,
  into: Float64Array,
): Task<number> {
  shifted[i] = value;
  const finite = value !== x[i] && (yield* gradientNear(run, shifted, into));
  shifted[i] = x[i];
  if (!finite) into.set(gradient);
  return finite ? value : x[i];
}

/** Writes the Hessian at `point` by differences of the gradient, flat by rows. */
export function* differenceHessian(
  run: Run,
  point: Point,
  out: Float64Array,
  { central = false, step }: DifferenceOptions = {},
): Task<void> {
  const { n } = run;
  const { x } = point;
  const shifted = x.slice();
  const ahead = new Float64Array(n);
  const behind = new Float64Array(n);
  const relative = run.evaluator.gradientAccuracy ** (central ? 1 / 3 : 1 / 2);
  for (let i = 0; i < n; i++) {
    const near = neighbour(run, i, x[i], step ?? relative * run.size(i, x[i]));
    const far = neighbour(run, i, x[i], x[i] - near);
    const a = yield* sample(run, point, shifted, i, near, ahead);
    const b = yield* sample(run, point, shifted, i, (central || a === x[i]) && far !== near ? far : x[i], behind);
    if (a === b && near !== x[i]) throw notFinite("gradient", "next to the current point");
    for (let j = 0; j < n; j++) out[i * n + j] = a === b ? 0 : (ahead[j] - behind[j]) / (a - b);
  }
  symmetrize(out, n);
}

/** Makes a function that writes `Hv` at a point by a difference of the gradient. */
export function differenceProduct(run: Run): (point: Point, v: Float64Array, out: Float64Array) => Task<void> {
  const shifted = new Float64Array(run.n);
  let behind: Float64Array | undefined;

  /** Moves the variables that have room along `h·v`, or with `rest` the others the opposite way. */
  function shift(x: Float64Array, v: Float64Array, h: number, rest: boolean): boolean {
    const { box } = run.domain;
    let blocked = false;
    addScaled(x, h, v, shifted);
    for (let i = 0; box && i < x.length; i++) {
      if (shifted[i] < box.lower[i] || shifted[i] > box.upper[i]) {
        blocked = true;
        shifted[i] = rest ? Math.min(Math.max(x[i] - h * v[i], box.lower[i]), box.upper[i]) : x[i];
      } else if (rest) shifted[i] = x[i];
    }
    return blocked;
  }

  return function* ({ x, gradient }, v, out) {
    const reach = run.relativeLength(v);
    if (reach === 0) {
      out.fill(0);
      return;
    }
    const length = Math.sqrt(run.evaluator.gradientAccuracy) / reach;
    for (const h of [length, -length, length / 1000]) {
      const blocked = shift(x, v, h, false);
      if (!(yield* gradientNear(run, shifted, out))) continue;
      let base = gradient;
      if (blocked) {
        shift(x, v, h, true);
        base = behind ??= new Float64Array(run.n);
        if (!(yield* gradientNear(run, shifted, base))) continue;
      }
      scaled(1 / h, addScaled(out, -1, base, out), out);
      return;
    }
    throw notFinite("gradient", "next to the current point");
  };
}
