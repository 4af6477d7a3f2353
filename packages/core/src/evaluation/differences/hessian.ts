// A Hessian from values. Its small eigenvalues are lost in the errors of the large ones unless it is differenced along
// its own eigenvectors, so the directions are turned towards those until the matrix between them is well conditioned.

import type { LinAlg } from "../../algebra/linalg.js";
import { allFinite } from "../../algebra/vector.js";
import { conjugateFrame, fromCurvatures } from "./frame.js";
import type { Work } from "./line.js";
import { type Aim, stepFor, VISIBLE } from "./steps.js";
import { Survey } from "./survey.js";

export interface HessianPlan {
  readonly linalg: LinAlg;
  /** The aim of a step whose direction belongs to the given variable. */
  aimOf(pivot: number): Aim;
  /** The least eigenvalue that ends the search, where the matrix between the directions has a unit diagonal. */
  readonly resolved: number;
  readonly rounds: number;
  readonly bothWays: boolean;
}

export interface Measured<Ask> {
  /** The last round. */
  readonly survey: Survey<Ask>;
  /** The second derivatives between its directions. */
  readonly curvatures: Float64Array;
  /** The Hessian with each eigenvalue replaced by its size, or by the most that the noise can hide. */
  readonly positive: Float64Array;
}

/** Takes the spectrum of the second derivatives, with each direction in units of its own curvature. */
function positivePart<Ask>(survey: Survey<Ask>, curvatures: Float64Array, linalg: LinAlg) {
  const { frame, site } = survey;
  const n = frame.length;
  const roots = frame.map((_, k) => Math.sqrt(survey.curvatureBound(k)));
  const errors = frame.map((_, k) => Math.min((VISIBLE * site.noise) / (roots[k] * survey.step(k)) ** 2 || 1, 1));
  const scaled = curvatures.map((entry, at) => entry / roots[at % n] / roots[Math.floor(at / n)]);
  // A direction whose own curvature is hidden says nothing about how well the others are chosen.
  for (let k = 0; k < n; k++) if (errors[k] > 1 / 2) scaled[k * n + k] = 1;
  const { values, vectors } = linalg.eig(allFinite(scaled) ? scaled : scaled.fill(0), n);
  const positive = new Float64Array(n * n);
  let least = Infinity;
  for (const [e, value] of values.entries()) {
    const vector = vectors.subarray(e * n, e * n + n);
    const error = vector.reduce((sum, entry, k) => sum + entry * entry * errors[k], 0);
    const size = Math.max(Math.abs(value), error, Number.EPSILON);
    least = Math.min(least, size);
    for (let k = 0; k < n; k++)
      for (let l = 0; l < n; l++) positive[k * n + l] += size * vector[k] * roots[k] * vector[l] * roots[l];
  }
  return { least, positive: fromCurvatures(frame, positive, new Float64Array(n * n)) };
}

/** Completes a central survey to a Hessian, and repeats it along better directions if need be. */
export function* measureHessian<Ask>(first: Survey<Ask>, plan: HessianPlan): Work<Ask, Measured<Ask>> {
  const { site } = first;
  for (let survey = first, round = 1; ; round++) {
    const curvatures = yield* survey.curvatures(plan.bothWays);
    const { least, positive } = positivePart(survey, curvatures, plan.linalg);
    if (least >= plan.resolved || round === plan.rounds || !allFinite(positive))
      return { survey, curvatures, positive };
    const frame = conjugateFrame(positive, site.x, plan.aimOf(0).bend * site.noise, site.box);
    survey = new Survey(site, frame);
    yield* survey.forward((k) => stepFor(frame[k].curvature, plan.aimOf(frame[k].pivot), site.noise));
    yield* survey.central((k) => plan.aimOf(frame[k].pivot));
  }
}
