// What the true Hessian says about a point: the second-order half of the convergence test.

import { dot, maxNorm, norm, scaled } from "../algebra/vector.js";
import type { Task } from "../evaluation/task.js";
import { lift, type Subproblem, selectSubproblem } from "../model/model.js";
import type { StepRecord } from "../result/result.js";
import type { Run } from "../run/parts.js";
import { quadratic } from "../step/regularizers.js";
import type { Prepared } from "../step/seam.js";
import type { LocalModel } from "../step/strategy.js";
import { estimateDiagonal } from "./diagonal.js";
import { searchAlong } from "./escape.js";

/** The step to the minimum of the quadratic model. */
export interface NewtonStep {
  readonly step: Float64Array;
  readonly reduction: number;
  /** `Σ |Hᵢᵢ| xᵢ²`, by which the reduction tells the step's length relative to `x` in any units. */
  readonly extent: number;
  /** An iterative solve that stopped short gives too short a step. */
  readonly truncated?: boolean;
}

export interface Examination {
  /** A step along negative curvature that lowers `f`, waiting in `run.trial`. */
  exit?: StepRecord;
  /** The Hessian has clear negative curvature, yet `f` does not fall along it. */
  contradiction?: boolean;
  /** The faces to try next, since the domain's edge blocked the direction. */
  smaller?: Subproblem[];
}

/** A face with its diagonal scaled to 1 where that is known, so that one threshold serves every variable. */
class Equilibrated {
  readonly prepared: Prepared;
  readonly #scaled: Subproblem;

  /** `floor` is added to each entry of the diagonal before scaling. */
  constructor(
    private readonly run: Run,
    local: LocalModel,
    private readonly face: Subproblem,
    diagonal?: Float64Array,
    floor = 0,
  ) {
    const unset = 1e-16 * (diagonal ? maxNorm(diagonal) : 0);
    const scale = diagonal?.map((entry) => 1 / Math.sqrt((Math.abs(entry) || unset) + floor + 1e-290));
    this.#scaled = scale
      ? { ...selectSubproblem(face.gradient, face.model, { scale }), rescales: { subproblem: face, scale } }
      : face;
    this.prepared = local.prepare(this.#scaled);
  }

  /** A vector of the scaled face in the whole problem's variables. */
  lift(u: Float64Array): Float64Array {
    const onFace = this.#scaled === this.face ? u : u.slice();
    const out = new Float64Array(this.run.n);
    if (onFace !== u) lift(this.#scaled, u, onFace);
    lift(this.face, onFace, out);
    return out;
  }
}

/** The diagonal of a face's model, if it is known and can serve as a scale. */
function diagonalOf({ model, geometry }: Subproblem): Float64Array | undefined {
  const diagonal = geometry ? undefined : model.diagonal?.();
  return diagonal && maxNorm(diagonal) > 0 ? diagonal : undefined;
}

/** Follows negative curvature both ways, from a step as long as `x`. */
function* leave(run: Run, direction: Float64Array, curvature: number): Task<Examination> {
  const slope = dot(direction, run.point.gradient);
  const reach = (slope > 0 ? -1 : 1) / run.relativeLength(direction, 1);
  const exit =
    (yield* searchAlong(run, direction, slope, curvature, reach)) ??
    (yield* searchAlong(run, direction, slope, curvature, -reach));
  return { exit, contradiction: -curvature * reach * reach > 1e3 * run.noise };
}

/** Looks for negative curvature on a face, and tests what it finds against `f`. */
function* examineFace(run: Run, local: LocalModel, face: Subproblem, slack: number): Task<Examination> {
  const accuracy = local.accuracy ?? 1;
  const tolerance = Math.max(1e-11, Math.min(10 * accuracy, 1e-6));
  const diagonal = diagonalOf(face);
  if (diagonal) {
    const floor = Math.min(slack, 1e-4 * maxNorm(diagonal)) / tolerance;
    // The least of the shifts, given to every variable, settles most cases without a scaled copy.
    const least = diagonal.reduce((min, entry) => Math.min(min, Math.abs(entry)), Infinity);
    if (local.prepare(face).definite?.(tolerance * (least + floor))) return {};
    const view = new Equilibrated(run, local, face, diagonal, floor);
    if (view.prepared.definite?.(tolerance)) return {};
    const { value, vector } = yield* view.prepared.lowest();
    if (!(value < -tolerance)) return {};
    const { exit } = yield* leave(run, view.lift(vector), value);
    if (exit) return { exit };
    // Scaling also magnifies a row that is nothing but rounding, which may have hidden the real direction.
  }
  const view = new Equilibrated(run, local, face);
  const { value, vector, norm: size } = yield* view.prepared.lowest();
  if (!(value < -tolerance * size - Math.min(slack, 1e-4 * size))) return {};
  const direction = view.lift(vector);
  const { exit, contradiction } = yield* leave(run, direction, value);
  const smaller = exit ? undefined : face.narrow?.(direction);
  // Values of f overrule differences, unless they were not to be had.
  const credible = accuracy < 1e-12 || run.homes.trials.trouble !== undefined;
  return { exit, smaller, contradiction: contradiction && !smaller && credible && value < -1e-5 * size };
}

function* facesOf({ domain, point, scale }: Run, local: LocalModel): Task<Subproblem[]> {
  return domain.pinned?.(point) ? [] : domain.faces(point, yield* local.model(), scale);
}

/** Examines the curvature at the current point. What is above `−slack` is let pass. */
export function* examine(run: Run, local: LocalModel, slack: number): Task<Examination> {
  let found: Examination = {};
  const faces = yield* facesOf(run, local);
  for (let face = faces.shift(); face; face = faces.shift()) {
    found = yield* examineFace(run, local, face, slack);
    if (found.exit) break;
    faces.unshift(...(found.smaller ?? []));
  }
  return found;
}

/** Newton's step at the current point, under the least shift that makes the Hessian definite. */
export function* newtonStep(run: Run, local: LocalModel): Task<NewtonStep | undefined> {
  const face = (yield* facesOf(run, local)).at(-1);
  if (!face || maxNorm(face.gradient) === 0) return { step: new Float64Array(run.n), reduction: 0, extent: 0 };
  const { x } = run.point;
  const diagonal = diagonalOf(face) ?? (yield* estimateDiagonal(face));
  const view = new Equilibrated(run, local, face, diagonal);
  // Without scaling, a shift could hide the step of a variable whose curvature is small.
  let found = yield* view.prepared.solve(quadratic(diagonal ? 1e-13 : 0), 1e-10);
  const unit = found || diagonal ? 1 : (yield* view.prepared.lowest()).norm;
  for (let shift = 1e-11; !found && shift < 1e12; shift *= 100) {
    found = yield* view.prepared.solve(quadratic(shift * unit), 1e-10);
  }
  if (!found) return;
  const { reduction, slope, truncated } = found;
  const step = view.lift(found.step);
  if (!diagonal) return { step, reduction, truncated, extent: -slope * (norm(x) / norm(step)) ** 2 };
  const sizes = x.map((value, i) => value / (run.scale?.[i] ?? 1) ** 2);
  const onFace = face.embedding ? new Float64Array(diagonal.length) : sizes;
  face.embedding?.reduce(sizes, onFace);
  return { step, reduction, truncated, extent: diagonal.reduce((sum, h, i) => sum + Math.abs(h) * onFace[i] ** 2, 0) };
}

/** The relative length of the step to the model's minimum along the gradient, for one product. */
export function* cauchyLength(run: Run, local: LocalModel): Task<number> {
  const face = (yield* facesOf(run, local)).at(-1);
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
