import { box } from "@arcopt/bounds";
import { constrained } from "@arcopt/constraints";
import { createSolver, type LinAlg, type Options, optionRules, type Result } from "@arcopt/core";
import { jsBackend } from "@arcopt/linalg-js";
import { wasmOr } from "@arcopt/linalg-wasm";
import { ready, type Work } from "../evaluation/work.js";
import type { Parameters } from "../parameters/parameters.js";
import type { Criterion } from "./criterion.js";
import { Watcher } from "./watcher.js";

const PASSED_ON = ["maxIterations", "maxEvaluations", "timeLimit", "signal", "onIteration", "trace", "linalg"] as const;

/** The options of `minimize` that a fit passes on. */
export type SolverOptions = Partial<Pick<Options, (typeof PASSED_ON)[number]>>;

function passedOn<T extends Partial<Record<keyof SolverOptions, unknown>>>(all: T): Pick<T, keyof SolverOptions> {
  return Object.fromEntries(PASSED_ON.map((name) => [name, all[name]])) as Pick<T, keyof SolverOptions>;
}

export const SOLVER_RULES = passedOn(optionRules);

export function backendOf({ linalg }: SolverOptions): LinAlg {
  return linalg ?? wasmOr(jsBackend);
}

/** Bounds are a domain for the criterion's own parts. Constraints bring a method that uses only its curvature. */
function withinLimits(parts: Partial<Options>, { lower, upper, constraints }: Parameters): Partial<Options> {
  const { curvature, scale, stop } = parts;
  if (constraints.length > 0) return { scale, ...constrained({ constraints, lower, upper, curvature, stop }) };
  return { ...parts, domain: [...lower, ...upper].some(Number.isFinite) ? box({ lower, upper }) : undefined };
}

/** Minimizes the criterion from its parameters' start. `overrides` go before the criterion's own parts. */
export function* solve(criterion: Criterion, options: SolverOptions, overrides: Partial<Options> = {}): Work<Result> {
  const { parameters } = criterion;
  const watcher = new Watcher(options.onIteration);
  const solver = createSolver(parameters.start, {
    ...passedOn(options),
    ...withinLimits(yield* criterion.parts(), parameters),
    ...overrides,
    onIteration: watcher.onIteration,
    derivatives: ["gradient", "hessian"],
    linalg: backendOf(options),
  });
  for (let request = solver.ask(); request; request = solver.ask()) {
    const kind = request.kind as "f" | "gradient" | "hessian";
    const answer = yield* watcher.unlessStopped<unknown>(criterion[kind](request.x));
    // Once stopped, the solver gets NaN, on which it keeps its best point and soon ends.
    solver.tell(answer ?? request.out?.fill(NaN) ?? NaN);
  }
  yield* watcher.unlessStopped(ready(true));
  return { ...(solver.result as Result), ...watcher.verdict };
}
