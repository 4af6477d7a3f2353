// The step that the model proposes.
import { type Regularizer, type Task, trustRegion } from "@arcopt/core";
import { leastBreach } from "../subproblem/least-breach.js";
import { breachAfter, copyLimits, isEquality, type Limits, modelValue } from "../subproblem/program.js";
import type { RegularizedSolution } from "../subproblem/search.js";
import type { Course } from "./course.js";

export interface Plan extends RegularizedSolution {
  /** The limits that the step keeps. They are the model's own unless those are out of reach. */
  readonly limits: Limits;
  /** Whether they are out of reach. */
  readonly eased: boolean;
  /** The breach of the model's limits after the step. */
  readonly breach: number;
}

/** The step towards feasibility takes at most this share of the radius, which leaves room to lower the objective. */
const NORMAL_SHARE = 0.8;

/** Written out member by member, since a spread is slow enough to show on a small problem. */
function planOf({ step, held, multipliers, lambda, value }: RegularizedSolution, limits: Limits, model: Limits): Plan {
  return { step, held, multipliers, lambda, value, limits, eased: limits !== model, breach: breachAfter(model, step) };
}

/** The limits, eased just enough that `step` keeps them. */
function easedFor(limits: Limits, step: Float64Array): Limits {
  const eased = copyLimits(limits);
  for (let k = step.length; k < limits.normals.length; k++) {
    const value = limits.normals[k].dot(step);
    eased.lower[k] = isEquality(limits, k) ? value : Math.min(limits.lower[k], value);
    eased.upper[k] = isEquality(limits, k) ? value : Math.max(limits.upper[k], value);
  }
  return eased;
}

/**
 * The regularized step within the linearized constraints. If those cannot be met within the radius, the step is Byrd
 * and Omojokun's: it comes as near to them as a shorter step can, and lowers the objective without losing that.
 */
export function* planStep(course: Course, regularizer: Regularizer, radius: number): Task<Plan> {
  const { model, solver, held } = course;
  const quadratic = { gradient: model.gradient, hessian: yield* course.hessian() };
  const direct = yield* solver.solve(quadratic, model, held, regularizer, radius);
  if (direct) return planOf(direct, model, model);
  const reach = NORMAL_SHARE * radius;
  const { step, lambda } = yield* leastBreach(solver, model, trustRegion(reach), reach);
  const limits = easedFor(model, step);
  const found = (yield* solver.solve(quadratic, limits, held, regularizer, radius)) ?? {
    step,
    lambda,
    held: [],
    multipliers: new Float64Array(0),
    value: modelValue(quadratic, step),
  };
  return planOf(found, limits, model);
}

/** The step that lowers half the squared breach, whatever becomes of the objective. Its `value` is the change of that. */
export function* planRestoration(course: Course, regularizer: Regularizer, radius: number): Task<Plan> {
  const { model, solver, site } = course;
  const { step, lambda, value } = yield* leastBreach(solver, model, regularizer, radius, yield* course.hessian());
  const change = value - model.breach(site.values) ** 2 / 2;
  return planOf(
    { step, lambda, held: [], multipliers: new Float64Array(0), value: change },
    easedFor(model, step),
    model,
  );
}
