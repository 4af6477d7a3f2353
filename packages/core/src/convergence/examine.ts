// What the true Hessian says about a point: the second-order half of the convergence test.
import { lift, type Subproblem, selectSubproblem } from "../model.js";
import { quadratic } from "../regularizers.js";
import type { StepRecord } from "../result.js";
import type { Run } from "../run.js";
import type { LocalModel, Prepared } from "../seams.js";
import type { Task } from "../task.js";
import { dot, maxNorm, norm, scaled } from "../vector.js";
import { searchAlong } from "./escape.js";

/** The step to the minimum of the quadratic model. */
export interface NewtonStep {
  readonly step: Float64Array;
  readonly reduction: number;
  /** `Σ |Hᵢᵢ| xᵢ²`, by which the reduction tells the step's length relative to `x` in any units. */
  readonly extent: number;
}

export interface Examination {
  /** A step along negative curvature that lowers `f`, waiting in `run.trial`. */
  exit?: StepRecord;
  /** The Hessian has clear negative curvature, yet `f` does not fall along it. */
  contradiction?: boolean;
  newton?: NewtonStep;
}

/** A face with its diagonal scaled to 1 where that is known, so that one threshold serves every variable. */
class Equilibrated {
  readonly prepared: Prepared;
  readonly scaled: Subproblem;
  /** The largest diagonal entry before scaling. */
  readonly largest?: number;

  /** `floor` gives, from the largest diagonal entry, what is added to each before scaling. */
  constructor(
    readonly face: Subproblem,
    local: LocalModel,
    floor: (largest: number) => number,
  ) {
    const diagonal = face.geometry ? undefined : face.model.diagonal?.();
    this.scaled = face;
    if (diagonal) {
      const largest = maxNorm(diagonal);
      const least = Math.max(floor(largest), 1e-290);
      const scale = diagonal.map((entry) => 1 / Math.sqrt((Math.abs(entry) || 1e-16 * largest) + least));
      if (largest > 0) [this.scaled, this.largest] = [selectSubproblem(face.gradient, face.model, { scale }), largest];
    }
    this.prepared = local.prepare(this.scaled);
  }

  /** A vector of the scaled face in the whole problem's variables. */
  lift(u: Float64Array, n: number): Float64Array {
    const [onFace, out] = [u.slice(), new Float64Array(n)];
    if (this.scaled !== this.face) lift(this.scaled, u, onFace);
    lift(this.face, onFace, out);
    return out;
  }
}

function* newtonStep(
  run: Run,
  { prepared, face, largest }: Equilibrated,
  shift: number,
  liftStep: (u: Float64Array) => Float64Array,
): Task<NewtonStep | undefined> {
  for (let tries = 0; tries < 12; tries++, shift *= 100) {
    // Without scaling, a shift could hide the step of a variable whose curvature is small.
    const found = yield* prepared.solve(quadratic(tries > 0 || largest ? shift : 0), 1e-10);
    if (!found) continue;
    const { x } = run.point;
    const step = liftStep(found.step);
    const diagonal = largest && face.model.diagonal?.();
    if (!diagonal) return { step, reduction: found.reduction, extent: -found.slope * (norm(x) / norm(step)) ** 2 };
    const sizes = x.map((value, i) => value / (run.scale?.[i] ?? 1) ** 2);
    const onFace = face.embedding ? new Float64Array(diagonal.length) : sizes;
    face.embedding?.reduce(sizes, onFace);
    return {
      step,
      reduction: found.reduction,
      extent: diagonal.reduce((sum, h, i) => sum + Math.abs(h) * onFace[i] ** 2, 0),
    };
  }
}

/**
 * Looks for negative curvature on each face, and tests what it finds against `f`. Curvature above `−slack` is let pass.
 * With `wantNewton` it also finds the Newton step, unless there is an escape.
 */
export function* examine(run: Run, local: LocalModel, slack: number, wantNewton: boolean): Task<Examination> {
  const accuracy = local.accuracy ?? 1;
  const tolerance = Math.max(1e-11, Math.min(10 * accuracy, 1e-6));
  const allowed = (size: number): number => Math.min(slack, 1e-4 * size);
  const found: Examination = {};
  let last: Equilibrated | undefined;
  let shift = tolerance;
  const faces = run.domain.faces(run.point, yield* local.model(), run.scale);
  for (let face = faces.shift(); face; face = faces.shift()) {
    last = new Equilibrated(face, local, (largest) => allowed(largest) / tolerance);
    found.contradiction = false;
    if (last.largest && last.prepared.definite?.(tolerance)) continue;
    const { value, vector, norm: size } = yield* last.prepared.lowest();
    if (!last.largest) shift = tolerance * size || 1e-300;
    if (!(value < -(last.largest ? tolerance : shift + allowed(size)))) continue;
    const direction = last.lift(vector, run.n);
    const curvature = value / dot(direction, direction);
    const reach =
      (dot(direction, run.point.gradient) > 0 ? -1 : 1) / Math.max(run.relativeLength(direction, 1), 1e-300);
    found.exit =
      (yield* searchAlong(run, direction, value, reach)) ?? (yield* searchAlong(run, direction, value, -reach));
    if (found.exit) return found;
    const smaller = face.narrow?.(direction);
    faces.unshift(...(smaller ?? []));
    const visible = !smaller && -value * reach * reach > 1e3 * run.noise;
    found.contradiction = accuracy < 1e-12 && visible && curvature < -1e-5 * (last.largest ?? size);
  }
  if (!wantNewton) return found;
  const final = last;
  found.newton =
    final && maxNorm(final.face.gradient) > 0
      ? yield* newtonStep(run, final, final.largest ? 1e-13 : shift / 100, (u) => final.lift(u, run.n))
      : { step: new Float64Array(run.n), reduction: 0, extent: 0 };
  return found;
}

/** The relative length of the step to the model's minimum along the gradient, for one product. */
export function* cauchyLength(run: Run, local: LocalModel): Task<number> {
  const face = run.domain.faces(run.point, yield* local.model(), run.scale).at(-1);
  if (!face) return 0;
  const { gradient, model, geometry } = face;
  const inner = geometry ? geometry.inner.bind(geometry) : dot;
  const size = maxNorm(gradient);
  const direction = scaled(1 / size, gradient, gradient.slice());
  const [product, step] = [gradient.slice(), new Float64Array(run.n)];
  yield* model.multiply(direction, product);
  lift(face, direction, step);
  return (size * run.relativeLength(step) * inner(direction, direction)) / Math.abs(inner(direction, product));
}
