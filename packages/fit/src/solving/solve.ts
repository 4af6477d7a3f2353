import { box } from "@arcopt/bounds";
import { constrained } from "@arcopt/constraints";
import { createSolver, type LinAlg, type Options, optionRules, type Result } from "@arcopt/core";
import { jsBackend } from "@arcopt/linalg-js";
import { wasmOr } from "@arcopt/linalg-wasm";
import { unlessInterrupted, type Work } from "../evaluation/work.js";
import type { Parameters } from "../parameters/parameters.js";
import type { Criterion } from "./criterion.js";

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

const INTERRUPTED = {
  converged: false,
  status: "stopped",
  reason: "signal",
  message: "Stopped by the signal.",
} as const;

/** Bounds are a domain for the criterion's own parts. Constraints bring a method that uses only its curvature. */
function withinLimits(parts: Partial<Options>, { lower, upper, constraints }: Parameters): Partial<Options> {
  const { curvature, scale, stop } = parts;
  if (constraints.length > 0) return { scale, ...constrained({ constraints, lower, upper, curvature, stop }) };
  return { ...parts, domain: [...lower, ...upper].some(Number.isFinite) ? box({ lower, upper }) : undefined };
}

/** Minimizes the criterion from its parameters' start. `overrides` go before the criterion's own parts. */
export function* solve(criterion: Criterion, options: SolverOptions, overrides: Partial<Options> = {}): Work<Result> {
  const { parameters } = criterion;
  const solver = createSolver(parameters.start, {
    ...passedOn(options),
    ...withinLimits(yield* criterion.parts(), parameters),
    ...overrides,
    derivatives: ["gradient", "hessian"],
    linalg: backendOf(options),
  });
  let wasInterrupted = false;
  for (let request = solver.ask(); request; request = solver.ask()) {
    // An empty batch lets an asynchronous fit pause, though its model may be a formula that makes no calls.
    yield [];
    const answer = yield* unlessInterrupted<unknown>(
      criterion[request.kind as "f" | "gradient" | "hessian"](request.x),
    );
    wasInterrupted ||= answer === undefined;
    solver.tell(answer ?? request.out?.fill(NaN) ?? NaN);
  }
  return { ...(solver.result as Result), ...(wasInterrupted && INTERRUPTED) };
}
