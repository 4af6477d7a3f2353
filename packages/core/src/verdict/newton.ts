// How far the minimum of the true quadratic model is.

import { dot, maxNorm, norm, scaled } from "../algebra/vector.js";
import type { Task } from "../evaluation/task.js";
import type { Subproblem } from "../model/model.js";
import type { Run } from "../run/parts.js";
import { quadratic } from "../step/regularizers.js";
import type { LocalModel } from "../step/strategy.js";
import { estimateDiagonal } from "./diagonal.js";
import { diagonalOf, Equilibrated, facesOf, lifted, reduced } from "./equilibrated.js";
import type { NewtonEvidence } from "./evidence.js";

/** The shift of a scaled Hessian that keeps its rounding errors from making a long step. */
const ROUNDING_SHIFT = 1e-13;
/** The shifts that are tried on a Hessian that is not definite, relative to its size. */
const SHIFTS = { first: 1e-11, growth: 100, last: 1e12 } as const;
/** The relative residual of an iterative solve. A looser one can miss the directions of least curvature. */
const ACCURACY = 1e-10;

export interface NewtonStep extends NewtonEvidence {
  readonly step: Float64Array;
}

/** `Σ |Hᵢᵢ| xᵢ²` over a face. */
function extentOf({ point, scale }: Run, face: Subproblem, diagonal: Float64Array): number {
  const sizes = reduced(face, scale ? point.x.map((value, i) => value / scale[i] ** 2) : point.x);
  let extent = 0;
  for (let k = 0; k < sizes.length; k++) extent += Math.abs(diagonal[k]) * sizes[k] ** 2;
  return extent;
}

/** Newton's step at the current point, under the least shift that makes the Hessian definite. */
export function* newtonStep(run: Run, local: LocalModel, least = ROUNDING_SHIFT): Task<NewtonStep | undefined> {
  const face = (yield* facesOf(run, local, run.point)).at(-1);
  if (!face || maxNorm(face.gradient) === 0)
    return { step: new Float64Array(run.n), length: 0, looseLength: 0, reduction: 0, extent: 0, truncated: false };
  const diagonal = diagonalOf(face) ?? (yield* estimateDiagonal(face));
  const view = new Equilibrated(run.n, local, face, diagonal);
  // Without scaling, a shift could hide the step of a variable whose curvature is small.
  let found = yield* view.prepared.solve(quadratic(diagonal ? least : 0), ACCURACY);
  const unit = found || diagonal ? 1 : (yield* view.prepared.lowest()).norm;
  for (let shift: number = SHIFTS.first; !found && shift < SHIFTS.last; shift *= SHIFTS.growth) {
    found = yield* view.prepared.solve(quadratic(shift * unit), ACCURACY);
  }
  if (!found) return;
  const { reduction, slope, truncated = false } = found;
  const step = view.lift(found.step);
  const extent = diagonal ? extentOf(run, face, diagonal) : -slope * (norm(run.point.x) / norm(step)) ** 2;
  return {
    step,
    length: run.relativeLength(step),
    looseLength: run.relativeLength(step, 1),
    reduction,
    extent,
    truncated,
  };
}

/** The relative length of the step to the model's minimum along the gradient, for one product. */
export function* cauchyLength(run: Run, local: LocalModel): Task<number> {
  const face = (yield* facesOf(run, local, run.point)).at(-1);
  if (!face) return 0;
  const { gradient, model, geometry } = face;
  const inner = geometry ? geometry.inner.bind(geometry) : dot;
  const size = maxNorm(gradient);
  const direction = scaled(1 / size, gradient, gradient.slice());
  const product = gradient.slice();
  yield* model.multiply(direction, product);
  const length = size * run.relativeLength(lifted(run.n, face, direction)) * inner(direction, direction);
  return length / Math.abs(inner(direction, product));
}
