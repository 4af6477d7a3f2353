import { denseModel, maxNorm, type Progress, type Run, solveTrustRegion, type Verdict } from "@arcopt/core";
import type { Controls } from "./arcopt-control.js";

/** Which of R's stopping tests hold, in the order in which it makes them. */
export interface ArcoptTests {
  max_iter: boolean;
  gradient_abs: boolean;
  gradient_rel: boolean;
  objective_abs: boolean;
  objective_rel: boolean;
  parameter: boolean;
}

const RELATIVE_GRADIENT = 1e-6;
const RELATIVE_OBJECTIVE = 1e-8;
/** How near the model's minimum must be, relative to `x`, for the relative gradient test to count. */
const NEAR = 1e-5;

export function testsAt(progress: Progress, c: Controls): ArcoptTests {
  const { iteration, gradientNorm, objectiveChange, parameterChange } = progress;
  const size = Math.max(1, Math.abs(progress.f));
  const flat = gradientNorm < 10 * c.gtol_abs;
  return {
    max_iter: iteration >= c.maxit,
    gradient_abs: gradientNorm < c.gtol_abs,
    gradient_rel: gradientNorm < RELATIVE_GRADIENT * size,
    objective_abs: flat && objectiveChange < c.ftol_abs,
    objective_rel: flat && objectiveChange < RELATIVE_OBJECTIVE * size,
    parameter: flat && parameterChange < c.xtol_abs,
  };
}

/** A huge `f` makes any gradient look small beside it, so the model must agree that the minimum is near. */
function nearMinimum({ domain, point, n, linalg, gradientNorm }: Run, matrix: Float64Array): boolean {
  const face = domain.faces(point, denseModel(matrix, n)).at(-1);
  if (!face?.model.dense || gradientNorm === 0) return true;
  return (
    solveTrustRegion(face.gradient, face.model.dense, NEAR * Math.max(1, maxNorm(point.x)), { linalg }).lambda === 0
  );
}

/** The first of R's tests that holds, with R's word for it as the reason. `matrix` is the model's at the current point. */
export function verdictAt(run: Run, c: Controls, matrix: Float64Array): Verdict | undefined {
  for (const [test, holds] of Object.entries(testsAt(run, c))) {
    if (!holds || (test === "gradient_rel" && !nearMinimum(run, matrix))) continue;
    const reason = test === "max_iter" && c.use_qn ? "maxit" : test;
    return { status: test === "max_iter" ? "max-iterations" : "converged", reason, message: reason };
  }
}
