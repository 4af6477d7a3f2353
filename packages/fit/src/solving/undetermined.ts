// Finds the parameters that are free although their derivatives say otherwise, such as the place of a step.
import type { Result } from "@arcopt/core";
import { unlessInterrupted, type Work } from "../evaluation/work.js";
import { EXACT } from "../models/model.js";
import type { Criterion } from "./criterion.js";

/**
 * Makes the result's `undetermined` list the parameters that can move to one side by their `reach`, which should be a
 * standard error with the others held, without any change of the fit. Under suspicion are all whose derivatives are
 * differences, which may straddle a jump, and those that the solver lists. The solver measures a parameter by its own
 * size, so it also lists one whose estimate is merely close to zero.
 */
export function* withUndetermined(result: Result, criterion: Criterion, reach: (j: number) => number): Work<Result> {
  const { x, f, converged, undetermined = [] } = result;
  const { model, parameters } = criterion;
  const free = new Set<number>();
  for (const j of converged && model.errors[0] > EXACT ? x.keys() : undetermined) {
    for (const moved of [x[j] - reach(j), x[j] + reach(j)]) {
      const isProbe = moved !== x[j] && moved > parameters.lower[j] && moved < parameters.upper[j];
      if (isProbe && (yield* unlessInterrupted(criterion.f(x.with(j, moved)))) === f) free.add(j);
    }
  }
  return { ...result, undetermined: [...free] };
}
