// How far a feasible site is from a minimum, by the conditions of Karush, Kuhn and Tucker and by Newton's step.
import { addScaled, dot, maxNorm, norm } from "@arcopt/core";
import type { Course } from "../step/course.js";
import { largestEntry, type Rows } from "../subproblem/matrix.js";
import {
  copyLimits,
  equalitiesOf,
  type Held,
  isEquality,
  type Limits,
  type Solution,
  targetOf,
} from "../subproblem/program.js";
import { copyOf, mapped, vector } from "../subproblem/vectors.js";
import { FaceCurvature } from "./face.js";

export interface Assessment {
  /** The limits that the gradient presses the site against. */
  readonly firm: readonly Held[];
  /** The largest relative change of a variable in Newton's step. */
  readonly distance: number;
  /** The fall of the objective in Newton's step. */
  readonly gain: number;
  /** Whether it is already known that the face of the firm limits is curved upwards in every direction. */
  readonly bowl: boolean;
}

/** A bound counts as met within this share of its variable's size. */
const ON_BOUND = 1e-12;
/** A multiplier below this share of the gradient and the curvature may as well be zero. */
const WEAK = 1e-7;
const ROUNDING = 10 * Number.EPSILON;
/** Huge multipliers that cancel must not make more than this share of the gradient pass for rounding. */
const MOST_ROUNDING = 1e-7;

/** The directions that the limits which are met leave open. */
export function openCone({ model, run }: Course, leeway: number): Limits {
  const cone = copyLimits(model);
  for (let k = 0; k < cone.lower.length; k++) {
    const tolerance = leeway * (k < run.n ? ON_BOUND : model.tolerance(k - run.n));
    cone.lower[k] = model.lower[k] >= -tolerance ? 0 : -Infinity;
    cone.upper[k] = model.upper[k] <= tolerance ? 0 : Infinity;
  }
  return cone;
}

/** The multipliers of the right signs that come nearest to the gradient. The step is minus what they leave of it. */
export function fitMultipliers(course: Course, leeway: number): Solution | undefined {
  const cone = openCone(course, leeway);
  const guess = [...course.held, ...equalitiesOf(cone)].filter((limit) => targetOf(cone, limit) === 0);
  return course.solver.nearest(cone, guess, course.model.gradient);
}

/** The error of the Lagrangian's slope along each variable, and an error that every direction has. */
function slopeErrors(course: Course, hessian: Rows, { held, multipliers }: Solution): [Float64Array, number] {
  const { model, run, rows, site } = course;
  const free = copyOf(model.gradient);
  const pulls = vector(run.n);
  let ofRows = 0;
  for (const [i, { index }] of held.entries()) {
    const [row, pull] = [index - run.n, Math.abs(multipliers[i])];
    if (row < 0) {
      free[index] = 0;
      continue;
    }
    const { entries, support } = model.normals[index];
    for (const j of support) pulls[j] += pull * Math.abs(entries[j]);
    const accuracy = rows.accuracyOf(rows.blockOf(row));
    if (accuracy > Number.EPSILON) ofRows += (pull * accuracy * model.rounding(row)) / ROUNDING;
  }
  const size = norm(free);
  const ofObjective = run.evaluator.offers.gradient ? 0 : rows.objective.accuracy * (Math.abs(site.f) + size);
  const most = MOST_ROUNDING * size;
  const errors = mapped(pulls, (pull, j) => Math.min(ROUNDING * pull, most) + ROUNDING * maxNorm(hessian[j]));
  return [errors, ROUNDING * size + ofObjective + Math.min(ofRows, most)];
}

export function assess(course: Course, hessian: Rows, fitted: Solution): Assessment {
  const { model, run } = course;
  const { held, multipliers } = fitted;
  const size = largestEntry(hessian);
  const [errors, commonError] = slopeErrors(course, hessian, fitted);
  const weak = WEAK * (norm(model.gradient) + size) + commonError;
  const firm = held.filter(
    ({ index }, i) => isEquality(model, index) || Math.abs(multipliers[i]) * model.normals[index].length > weak,
  );
  const face = new FaceCurvature(course, hessian, held, norm(model.gradient));
  // In a bowl, errors of rounding size make a step too short to matter, so they need not be sorted out.
  if (course.second.meter.accuracy <= Number.EPSILON && face.isBowl) {
    const offset = face.offset(model.gradient);
    return {
      firm,
      distance: maxNorm(offset),
      gain: Math.abs(dot(offset, fitted.step)) / 2,
      bowl: firm.length === held.length,
    };
  }
  const step = vector(run.n);
  let gain = 0;
  for (const { direction, curvature } of face.axes()) {
    const slope = dot(direction, model.gradient);
    const error = direction.reduce((sum, share, j) => sum + Math.abs(share) * errors[j], commonError);
    if (Math.abs(slope) <= error) continue;
    const length = -slope / Math.max(Math.abs(curvature), Number.EPSILON * size, Math.abs(slope));
    addScaled(step, length, direction, step);
    gain -= (slope * length) / 2;
  }
  return { firm, distance: maxNorm(step), gain, bowl: false };
}
