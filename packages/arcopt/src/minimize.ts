import type { ConstrainedResult, Constraints } from "@arcopt/constraints";
import type { LinAlg, MatrixLike, Objective, ObjectiveOrFunction, Result, SubproblemSolution } from "@arcopt/core";
import * as core from "@arcopt/core";
import { choose, defaultBackend, type Options } from "./choose.js";

type Constrained = Options & { constraints: Constraints };

function synchronous(objective: ObjectiveOrFunction<Objective>, x0: ArrayLike<number>, options: Options): core.Options {
  if ((options as core.ConcurrencyOptions | null)?.concurrency !== undefined)
    throw new TypeError("The option concurrency needs minimizeAsync, since synchronous calls cannot overlap.");
  return choose(core.offersOf(objective), x0, options, objective);
}

/** With `constraints`, the result always has `multipliers` and `violation`. */
export function minimize(
  objective: ObjectiveOrFunction<Objective>,
  x0: ArrayLike<number>,
  options: Constrained,
): ConstrainedResult;
/** Finds a local minimum from `x0`. The method follows from what the objective offers, and from its size. */
export function minimize(objective: ObjectiveOrFunction<Objective>, x0: ArrayLike<number>, options?: Options): Result;
export function minimize(
  objective: ObjectiveOrFunction<Objective>,
  x0: ArrayLike<number>,
  options: Options = {},
): Result {
  return core.minimize(objective, x0, synchronous(objective, x0, options));
}

/** With `constraints`, the result always has `multipliers` and `violation`. */
export function maximize(
  objective: ObjectiveOrFunction<Objective>,
  x0: ArrayLike<number>,
  options: Constrained,
): ConstrainedResult;
/** Finds a local maximum. The result has the caller's sign. */
export function maximize(objective: ObjectiveOrFunction<Objective>, x0: ArrayLike<number>, options?: Options): Result;
export function maximize(
  objective: ObjectiveOrFunction<Objective>,
  x0: ArrayLike<number>,
  options: Options = {},
): Result {
  return core.maximize(objective, x0, synchronous(objective, x0, options));
}

/** The global minimizer of `gᵀs + ½ sᵀHs + σ‖s‖³/3`. */
export function solveCubic(
  g: ArrayLike<number>,
  H: MatrixLike,
  sigma: number,
  options: { linalg?: LinAlg } = {},
): SubproblemSolution {
  return core.solveCubic(g, H, sigma, { ...options, linalg: options.linalg ?? defaultBackend() });
}

/** The global minimizer of `gᵀs + ½ sᵀHs` over `‖s‖ ≤ radius`. */
export function solveTrustRegion(
  g: ArrayLike<number>,
  H: MatrixLike,
  radius: number,
  options: { linalg?: LinAlg } = {},
): SubproblemSolution {
  return core.solveTrustRegion(g, H, radius, { ...options, linalg: options.linalg ?? defaultBackend() });
}
