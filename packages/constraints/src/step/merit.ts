// The acceptance of a step: one number that weighs the objective against infeasibility.
import { norm } from "@arcopt/core";
import { mapped } from "../subproblem/vectors.js";
import type { Course } from "./course.js";
import type { Plan } from "./plan.js";
import type { Sample } from "./site.js";

/** What a step is judged by. */
export interface Merit {
  /** The fall that the model predicts. */
  readonly predicted: number;
  /** The change that rounding alone can make. */
  readonly noise: number;
  /** The rise for each unit of breach. */
  readonly price: number;
  /** The fall from the current site to the sample. */
  fall(sample: Sample): number;
}

/** At least this share of the predicted fall comes from the fall of the breach. */
const BREACH_SHARE = 0.3;
/** The price is this many times the multipliers' length, above which the merit has its minimum at the solution. */
const MARGIN = 1.5;
/** The price is at least this share of the gradient's length, for the sake of limits that are not held yet. */
const LEAST_PRICE = 0.3;
/** That share grows by this factor each time that the run has strayed too far to come back. */
const RAISE = 100;
/** The price falls by at most this factor with each accepted step. */
const PRICE_DECAY = 0.3;

function roundingOfBreach({ model, site }: Course): number {
  const n = model.units.length;
  const near = (row: number): boolean => Math.max(model.lower[n + row], -model.upper[n + row]) > -model.tolerance(row);
  return norm(mapped(site.values, (_, row) => (near(row) ? model.rounding(row) : 0)));
}

/** The exact penalty function `f + price · breach`. */
export class Penalty {
  #kept = 0;
  #least = LEAST_PRICE;

  meritOf(course: Course, plan: Plan): Merit {
    const { run, model, site } = course;
    const breach = model.breach(site.values);
    const rounding = roundingOfBreach(course);
    const mended = Math.max(breach - plan.breach, 0);
    const pulls = mapped(plan.multipliers, (y, i) => (plan.held[i].index < run.n ? 0 : y));
    const needed = mended > rounding ? plan.value / ((1 - BREACH_SHARE) * mended) : 0;
    const natural = Math.max(plan.eased ? 0 : MARGIN * norm(pulls), this.#least * norm(model.gradient));
    const price = Math.max(this.#kept, needed, natural) || Math.abs(plan.value) || Math.abs(site.f) || 1;
    return {
      price,
      predicted: price * mended - plan.value,
      noise: run.noise + price * rounding,
      fall: ({ f, values }) => site.f - f + price * (breach - model.breach(values)),
    };
  }

  raise(): void {
    this.#least *= RAISE;
  }

  accepted({ price }: Merit): void {
    this.#kept = PRICE_DECAY * price;
  }
}

/** Half the squared breach. A point at which the objective is not finite is still of no use. */
export function breachMerit(course: Course, predicted: number): Merit {
  const { model, site } = course;
  const breach = model.breach(site.values);
  return {
    price: breach,
    predicted,
    noise: breach * (roundingOfBreach(course) + 10 * Number.EPSILON * breach),
    fall: ({ f, values }) => (Number.isFinite(f) ? (breach ** 2 - model.breach(values) ** 2) / 2 : Number.NaN),
  };
}
