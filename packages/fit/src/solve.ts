import { box } from "@arcopt/bounds";
import { type LinAlg, minimize, type Objective, type Options, optionRules, type Result } from "@arcopt/core";
import { jsBackend } from "@arcopt/linalg-js";
import { wasmAvailable, wasmBackend } from "@arcopt/linalg-wasm";
import type { Model } from "./model.js";
import type { Parameters } from "./parameters.js";

const PASSED_ON = ["maxIterations", "maxEvaluations", "timeLimit", "signal", "onIteration", "trace", "linalg"] as const;

/** The options of `minimize` that a fit passes on. */
export type SolverOptions = Partial<Pick<Options, (typeof PASSED_ON)[number]>>;

function passedOn<T extends Partial<Record<keyof SolverOptions, unknown>>>(all: T): Pick<T, keyof SolverOptions> {
  return Object.fromEntries(PASSED_ON.map((name) => [name, all[name]])) as Pick<T, keyof SolverOptions>;
}

export const SOLVER_RULES = passedOn(optionRules);

export function backendOf({ linalg }: SolverOptions): LinAlg {
  return linalg ?? (wasmAvailable() ? wasmBackend : jsBackend);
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

/** If the run ended at a point where the model or a derivative is not finite, says in which row. */
export function explained(
  result: Result,
  model: Model,
  { free }: Parameters,
  placeOf?: (row: number) => number,
): Result {
  if (result.status !== "non-finite") return result;
  let cause: string | undefined;
  model.scan(result.x, Number.isFinite(result.f) ? 1 : 0, (blocks, first, count) => {
    for (const [k, block] of blocks.entries()) {
      const i = block.subarray(0, count).findIndex((value) => !Number.isFinite(value));
      if (i < 0) continue;
      const row = placeOf ? ` in row ${placeOf(first + i)} (counting from 0)` : "";
      cause ??= `The model${k > 0 ? `'s derivative by "${free[k - 1]}"` : ""} is ${block[i]}${row}`;
    }
  });
  const where = result.iterations === 0 ? "at the start. Try another start, or add bounds" : "at these parameters";
  return cause ? { ...result, message: `${cause} ${where}.` } : result;
}
