import { box } from "@arcopt/bounds";
import { createSolver, type LinAlg, type Options, optionRules, type Result } from "@arcopt/core";
import { jsBackend } from "@arcopt/linalg-js";
import { wasmOr } from "@arcopt/linalg-wasm";
import type { Work } from "../evaluation/work.js";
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

/** Minimizes the criterion from its parameters' start. `overrides` go before the criterion's own parts. */
export function* solve(criterion: Criterion, options: SolverOptions, overrides: Partial<Options> = {}): Work<Result> {
  const { start, lower, upper } = criterion.parameters;
  const solver = createSolver(start, {
    ...passedOn(options),
    ...(yield* criterion.parts()),
    ...overrides,
    derivatives: ["gradient", "hessian"],
    domain: [...lower, ...upper].some(Number.isFinite) ? box({ lower, upper }) : undefined,
    linalg: backendOf(options),
  });
  for (let request = solver.ask(); request; request = solver.ask()) {
    solver.tell(yield* criterion[request.kind as "f" | "gradient" | "hessian"](request.x));
  }
  return solver.result as Result;
}
