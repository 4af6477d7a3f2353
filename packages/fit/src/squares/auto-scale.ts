// Finds the estimates and the scale of a robust loss together, as each depends on the other.
import { type Evaluations, maxNorm, type Result } from "@arcopt/core";
import type { Work } from "../evaluation/work.js";
import type { SolverOptions } from "../solving/solve.js";
import type { Loss, Robust } from "./losses.js";
import { robustDeviation } from "./robust.js";

/** The scale has settled when a round changes it by this fraction, which is far below its own statistical error. */
const SETTLED = 1e-6;
/** The rounds converge linearly, and most fits take about ten. */
const MAX_ROUNDS = 200;
/** Where most rows fit exactly the scale heads for zero. It stops at this fraction of the largest residual. */
const SMALLEST = 1e-8;

/** One fit, under a loss or by plain least squares, from where the last one ended. It gives the weighted residuals. */
type Round = (robust: Robust | undefined, options: SolverOptions) => Work<{ result: Result; weighted: Float64Array }>;

/** Fits by least squares, and then again and again with the scale of the last residuals, as R's `rlm` does. */
export function* settleScale(loss: Loss, round: Round, options: SolverOptions): Work<Result> {
  const began = performance.now();
  let { result, weighted } = yield* round(undefined, options);
  let scale = Infinity;
  for (let rounds = 0; rounds < MAX_ROUNDS; rounds++) {
    const next = Math.max(loss.tuning * robustDeviation(weighted), SMALLEST * maxNorm(weighted)) || 1;
    // Least squares may well stall where an outlier drags a parameter away, and the robust loss then brings it back.
    const canGoOn = result.converged || (rounds === 0 && result.status === "stalled");
    if (!canGoOn || Math.abs(next / scale - 1) <= SETTLED) return result;
    // Halving the change keeps a median that jumps between two rows from going round in a circle.
    scale = rounds < MAX_ROUNDS / 10 ? next : Math.sqrt(scale * next);
    const outcome = yield* round({ loss, scale }, whatIsLeft(options, result, began));
    [result, weighted] = [joined(result, outcome.result), outcome.weighted];
  }
  const message = "The scale of the loss did not settle. Give lossScale as a number.";
  return { ...result, converged: false, status: "stalled", message };
}

/** The caller's limits hold for all rounds together. */
function whatIsLeft(options: SolverOptions, { iterations, evaluations }: Result, began: number): SolverOptions {
  const less = (limit: number | undefined, used: number, least: number) =>
    limit === undefined ? undefined : Math.max(least, limit - used);
  return {
    ...options,
    maxIterations: less(options.maxIterations, iterations, 0),
    maxEvaluations: less(options.maxEvaluations, evaluations.f, 1),
    timeLimit: less(options.timeLimit, (performance.now() - began) / 1000, 0),
  };
}

function joined(first: Result, second: Result): Result {
  const evaluations = { ...second.evaluations };
  for (const [kind, count] of Object.entries(first.evaluations)) {
    evaluations[kind as keyof Evaluations] = count + (evaluations[kind as keyof Evaluations] ?? 0);
  }
  const later = second.trace?.slice(1).map((step) => ({ ...step, iteration: first.iterations + step.iteration }));
  const trace = first.trace && { trace: [...first.trace, ...(later ?? [])] };
  return { ...second, iterations: first.iterations + second.iterations, evaluations, ...trace };
}
