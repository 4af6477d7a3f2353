// The Hessian of a function of which only values can be had, for a caller that is not a run: the fits use it.

import type { LinAlg } from "../../algebra/linalg.js";
import { allFinite } from "../../algebra/vector.js";
import { axes, conjugateFrame, fromCurvatures } from "./frame.js";
import { measureHessian } from "./hessian.js";
import type { Work } from "./line.js";
import { type Aim, CEILING, FIRST_TRIES, stepFor, VISIBLE } from "./steps.js";
import { type Site, Survey } from "./survey.js";

/** Where a Hessian is wanted, and what first derivatives have shown there. */
export interface HessianSite<Ask> extends Site<Ask> {
  /** The relative error of the function's values. `noise` is the absolute one. */
  readonly relativeNoise: number;
  /** The step of a central first difference in each variable. */
  readonly steps: Float64Array;
}

/** A step is kept while its bend is within this factor of the aim. */
const LATITUDE = 30;
/** The directions are good once the matrix between them, with a unit diagonal, has no eigenvalue below this. */
const WELL_CONDITIONED = 0.1;
/** Each round gains about half of the digits of a double, so more cannot help. */
const ROUNDS = 4;
/** A curvature is trusted if twice the step gives the same within this share. A kink halves it, and x⁴ quadruples it. */
const AGREEMENT = 0.1;

/** Second differences balance truncation against noise at the fourth root of the noise, and first ones at its cube root. */
function* surveyOfAxes<Ask>(site: HessianSite<Ask>): Work<Ask, Survey<Ask>> {
  const survey = new Survey(site, axes(site.steps.map(() => 1)));
  yield* survey.forward((j) => site.steps[j] * site.relativeNoise ** (-1 / 12));
  return survey;
}

/** The Hessian along the axes, from `n(n + 3) / 2` values. Its error is a share of its largest entries. */
export function* roughHessian<Ask>(site: HessianSite<Ask>): Work<Ask, Float64Array> {
  const survey = yield* surveyOfAxes(site);
  yield* survey.central();
  return yield* survey.curvatures(false);
}

/** Hessians that are right in their small eigenvalues too, as standard errors need. Each starts from the one before. */
export class HessianDifferences {
  #expected?: Float64Array;

  constructor(private readonly linalg: LinAlg) {}

  /** The Hessian, flat by rows. It has no curvature at all along a direction in which differences cannot be trusted. */
  *hessian<Ask>(site: HessianSite<Ask>): Work<Ask, Float64Array> {
    const { x, noise, relativeNoise, steps } = site;
    const bend = relativeNoise ** (-1 / 2);
    const aimOf = (j: number): Aim => ({
      least: Math.max(bend / LATITUDE, VISIBLE),
      bend,
      most: bend * LATITUDE,
      change: Infinity,
      ceiling: CEILING * Math.max(Math.abs(x[j]), steps[j] / Math.cbrt(relativeNoise)),
      tries: FIRST_TRIES,
    });
    const frame = this.#expected && conjugateFrame(this.#expected, x, bend * noise, site.box);
    const first = frame ? new Survey(site, frame) : yield* surveyOfAxes(site);
    if (frame) yield* first.forward((k) => stepFor(frame[k].curvature, aimOf(frame[k].pivot), noise));
    yield* first.central((k) => aimOf(first.frame[k].pivot));
    const plan = { linalg: this.linalg, aimOf, resolved: WELL_CONDITIONED, rounds: ROUNDS, bothWays: true };
    const { survey, curvatures, positive } = yield* measureHessian(first, plan);
    this.#expected = allFinite(positive) ? positive : undefined;

    const wider = new Survey(site, survey.frame);
    yield* wider.forward((k) => 2 * Math.abs(survey.step(k)));
    yield* wider.central();
    const n = x.length;
    for (let k = 0; k < n; k++) {
      const curvature = survey.curvature(k);
      const visible = Math.abs(curvature) * survey.step(k) ** 2 > (VISIBLE / AGREEMENT) * noise;
      if (visible && Math.abs(wider.curvature(k) / curvature - 1) <= AGREEMENT) continue;
      for (let l = 0; l < n; l++) curvatures[k * n + l] = curvatures[l * n + k] = 0;
    }
    return fromCurvatures(survey.frame, curvatures, new Float64Array(n * n));
  }
}
