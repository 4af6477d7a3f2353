import { box } from "@arcopt/bounds";
import { type LinAlg, minimize, type Objective, type Options, optionRules, type Result } from "@arcopt/core";
import { jsBackend } from "@arcopt/linalg-js";
import { wasmOr } from "@arcopt/linalg-wasm";
import type { Parameters } from "../parameters/parameters.js";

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

export function solve(
  objective: Objective,
  parameters: Parameters,
  options: SolverOptions,
  parts: Partial<Options> = {},
): Result {
  const { start, lower, upper } = parameters;
  const domain = [...lower, ...upper].some(Number.isFinite) ? box({ lower, upper }) : undefined;
  return minimize(objective, start, { ...passedOn(options), ...parts, domain, linalg: backendOf(options) });
}
