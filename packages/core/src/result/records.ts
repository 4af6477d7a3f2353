// What a run reports: a record after each iteration, and the result at its end.

import type { Run } from "../run/parts.js";
import type { Verdict } from "../verdict/stopping.js";
import type { Iteration, IterationRecord, Result, StepRecord } from "./result.js";

const NONE = Number.NaN;
/** Stands for the step that led to the start. */
export const START: StepRecord = {
  kind: "start",
  accepted: true,
  rho: NONE,
  predictedReduction: NONE,
  stepNorm: NONE,
  lambda: NONE,
  weight: NONE,
};

export function recordOf(run: Run, step: StepRecord): IterationRecord {
  const { iteration, f, gradientNorm } = run;
  const { kind, accepted, rho, predictedReduction, stepNorm, lambda, weight, hardCase = false } = step;
  const trialF = accepted ? f : run.sign * run.trial.f;
  const strategy = run.strategy.name;
  const record: IterationRecord = {
    iteration,
    strategy,
    kind,
    accepted,
    f,
    trialF,
    gradientNorm,
    rho,
    predictedReduction,
    stepNorm,
    lambda,
    weight,
    hardCase,
  };
  if (run.point.violation !== undefined) record.violation = run.point.violation;
  return record;
}

export function resultOf(run: Run, verdict: Verdict, trace?: Iteration[]): Result {
  const { status, reason, message, runaway, undetermined } = verdict;
  const converged = status === "converged";
  // A verdict on the current point must be reported with that point.
  if (!converged && status !== "infeasible") run.homes.iterate.rewind();
  const { sign, point, f, gradientNorm, iteration: iterations, diagnostics } = run;
  const { x } = point;
  const gradient = sign > 0 ? point.gradient : point.gradient.map((value) => -value);
  diagnostics.strategy = run.strategy.name;
  const [evaluations, backend] = [run.evaluator.counts, run.linalg.name];
  const result: Result = {
    x,
    f,
    gradient,
    gradientNorm,
    converged,
    status,
    reason,
    message,
    iterations,
    evaluations,
    backend,
    diagnostics,
  };
  if (trace) result.trace = trace;
  return Object.assign(
    result,
    runaway && { runaway },
    undetermined && { undetermined },
    run.domain.report?.({ x, f, gradient }, sign),
  );
}
