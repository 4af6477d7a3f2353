// A fit may take several runs of the solver. To the caller they look like one.
import type { Evaluations, Result } from "@arcopt/core";
import type { Work } from "../evaluation/work.js";
import type { Criterion } from "./criterion.js";
import { type SolverOptions, solve } from "./solve.js";

/** Runs that share the caller's limits, counts and trace. */
export class Runs {
  private readonly began = performance.now();
  private last?: Result;

  constructor(private readonly options: SolverOptions) {}

  /** One more run. If it is not done within `most` iterations it ends there, with the reason `"paused"`. */
  *solve(criterion: Criterion, most = Infinity): Work<Result> {
    const left = this.whatIsLeft();
    const pauses = most < (left.maxIterations ?? Infinity);
    const result = yield* solve(criterion, pauses ? { ...left, maxIterations: most } : left);
    this.last = this.last ? joined(this.last, result) : result;
    if (pauses && result.status === "max-iterations") return { ...this.last, reason: "paused" };
    // The solver's message quotes what was left of a limit.
    const limit = LIMITS.get(result.status);
    const given = limit && this.options[limit];
    return given === undefined
      ? this.last
      : { ...this.last, message: result.message.replace(/\([^\s)]+/, `(${given}`) };
  }

  private whatIsLeft(): SolverOptions {
    const { options, last } = this;
    if (!last) return options;
    const { maxIterations, maxEvaluations, timeLimit, onIteration } = options;
    const less = (limit: number | undefined, used: number, least: number) =>
      limit === undefined ? undefined : Math.max(least, limit - used);
    return {
      ...options,
      maxIterations: less(maxIterations, last.iterations, 0),
      maxEvaluations: less(maxEvaluations, last.evaluations.f, 1),
      timeLimit: less(timeLimit, (performance.now() - this.began) / 1000, 0),
      onIteration: onIteration && ((step) => onIteration({ ...step, iteration: last.iterations + step.iteration })),
    };
  }
}

const LIMITS = new Map<string, "maxIterations" | "maxEvaluations" | "timeLimit">([
  ["max-iterations", "maxIterations"],
  ["max-evaluations", "maxEvaluations"],
  ["time-limit", "timeLimit"],
]);

function joined(first: Result, second: Result): Result {
  const evaluations = { ...second.evaluations };
  for (const [kind, count] of Object.entries(first.evaluations)) {
    evaluations[kind as keyof Evaluations] = count + (evaluations[kind as keyof Evaluations] ?? 0);
  }
  const later = second.trace?.slice(1).map((step) => ({ ...step, iteration: first.iterations + step.iteration }));
  const trace = first.trace && { trace: [...first.trace, ...(later ?? [])] };
  return { ...second, iterations: first.iterations + second.iterations, evaluations, ...trace };
}
