// Looks for negative curvature in the true Hessian, and tests what it finds against `f`.

import { dot, maxNorm } from "../algebra/vector.js";
import type { Task } from "../evaluation/task.js";
import type { Subproblem } from "../model/model.js";
import type { StepRecord } from "../result/result.js";
import type { Run } from "../run/parts.js";
import type { LocalModel } from "../step/strategy.js";
import { diagonalOf, Equilibrated, facesOf, lifted } from "./equilibrated.js";
import { searchAlong } from "./escape.js";

/** An eigenvalue within ten times the Hessian's error, and within these shares of its size, counts as zero. */
const ZERO = { errors: 10, least: 1e-11, most: 1e-6 } as const;
/** The gradient that is left excuses negative curvature only up to this share of the Hessian's size. */
const MOST_SLACK = 1e-4;
/** A saddle that `f` does not confirm is reported only if it is this deep, beside the Hessian and beside the noise. */
const CLEAR = { share: 1e-5, noise: 1e3 } as const;
/** A Hessian with a smaller error than this is the objective's own. */
export const EXACT = 1e-12;

/** The direction of least curvature on a face, in the whole problem's variables. */
export interface Weakest {
  readonly direction: Float64Array;
  readonly curvature: number;
  /** The size of the Hessian, in the same units. */
  readonly size: number;
}

export interface Examination {
  /** A step along negative curvature that lowers `f`, waiting in `run.trial`. */
  exit?: StepRecord;
  /** The Hessian has clear negative curvature, yet `f` does not fall along it. */
  saddle?: boolean;
  /** Present if the widest face has only products, for which finding it again would cost calls. */
  weakest?: Weakest;
  /** The faces to try next, since the domain's edge blocked the direction. */
  smaller?: Subproblem[];
}

export function* weakestOn(n: number, local: LocalModel, face: Subproblem): Task<Weakest> {
  const { value, vector, norm: size } = yield* local.prepare(face).lowest();
  return { direction: lifted(n, face, vector), curvature: value, size };
}

/** Follows negative curvature both ways, from a step as long as `x`. */
function* leave(run: Run, direction: Float64Array, curvature: number): Task<Examination> {
  const slope = dot(direction, run.point.gradient);
  const reach = (slope > 0 ? -1 : 1) / run.relativeLength(direction, 1);
  const exit =
    (yield* searchAlong(run, direction, slope, curvature, reach)) ??
    (yield* searchAlong(run, direction, slope, curvature, -reach));
  return { exit, saddle: -curvature * reach * reach > CLEAR.noise * run.noise };
}

function* examineFace(run: Run, local: LocalModel, face: Subproblem, slack: number): Task<Examination> {
  const accuracy = local.accuracy ?? 1;
  const tolerance = Math.max(ZERO.least, Math.min(ZERO.errors * accuracy, ZERO.most));
  const diagonal = diagonalOf(face);
  if (diagonal) {
    const floor = Math.min(slack, MOST_SLACK * maxNorm(diagonal)) / tolerance;
    const view = new Equilibrated(run.n, local, face, diagonal, floor);
    if (view.prepared.definite?.(tolerance)) return {};
    const { value, vector } = yield* view.prepared.lowest();
    if (!(value < -tolerance)) return {};
    const { exit } = yield* leave(run, view.lift(vector), value);
    if (exit) return { exit };
    // Scaling also magnifies a row that is nothing but rounding, which may have hidden the real direction.
  }
  const weakest = yield* weakestOn(run.n, local, face);
  const { direction, curvature: value, size } = weakest;
  if (!(value < -tolerance * size - Math.min(slack, MOST_SLACK * size))) return { weakest };
  const { exit, saddle } = yield* leave(run, direction, value);
  const smaller = exit ? undefined : face.narrow?.(direction);
  // Values of f overrule differences, unless they were not to be had.
  const credible = accuracy < EXACT || run.homes.trials.trouble !== undefined;
  return { exit, smaller, weakest, saddle: saddle && !smaller && credible && value < -CLEAR.share * size };
}

/** Examines the curvature at the current point. What is above `−slack` is let pass. */
export function* examine(run: Run, local: LocalModel, slack: number): Task<Examination> {
  let found: Examination = {};
  let weakest: Weakest | undefined;
  const faces = yield* facesOf(run, local, run.point);
  for (let face = faces.shift(); face && !found.exit; face = faces.shift()) {
    found = yield* examineFace(run, local, face, slack);
    weakest ??= found.weakest;
    faces.unshift(...(found.smaller ?? []));
  }
  return { ...found, weakest };
}
