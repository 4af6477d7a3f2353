// The second-order correction: a step along a curved constraint ends off it, and is moved back.
import { addScaled, maxNorm, norm, type Task } from "@arcopt/core";
import { copyLimits, excess, type Held, type Limits, targetOf } from "../subproblem/program.js";
import { mapped } from "../subproblem/vectors.js";
import type { Course } from "./course.js";

export interface Landing {
  readonly x: Float64Array;
  readonly values: Float64Array;
}

/** Corrections go on while each leaves at most this share of the error. */
const CONTRACTION = 0.5;

/**
 * Takes a step, and corrects it until the rows are within `allowed` of where the linear `limits` put them, or `most`
 * corrections are made. Each costs one evaluation of the constraints, and reuses the site's Jacobian.
 */
export function* land(
  { model, rows, solver, site }: Course,
  { limits, step: first, held }: { limits: Limits; step: Float64Array; held: readonly Held[] },
  allowed: number,
  most: number,
): Task<Landing> {
  const n = first.length;
  let best: (Landing & { error: number }) | undefined;
  for (let step = first, count = 0; ; count++) {
    const x = model.pointAfter(step);
    const values = yield* rows.values(x);
    const moved = copyLimits(limits);
    for (let k = 0; k < moved.lower.length; k++) {
      const change = k < n ? step[k] : (values[k - n] - site.values[k - n]) / model.rowUnits[k - n];
      moved.lower[k] -= change;
      moved.upper[k] -= change;
    }
    const errors = mapped(values, (_, i) => excess(0, moved.lower[n + i], moved.upper[n + i]));
    for (const limit of held) if (limit.index >= n) errors[limit.index - n] = targetOf(moved, limit);
    const error = maxNorm(values) < Infinity ? norm(errors) : Infinity;
    const before = best?.error ?? Infinity;
    if (!best || error < before) best = { x, values, error };
    const rounded = errors.every((over, row) => Math.abs(over) <= model.rounding(row));
    if (!(error < CONTRACTION * before) || error <= allowed || rounded || count === most) return best;
    const correction = solver.project(moved, held)?.step;
    if (!correction || norm(correction) > norm(first)) return best;
    step = addScaled(step, 1, correction, correction);
  }
}
