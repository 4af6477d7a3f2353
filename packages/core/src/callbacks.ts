import type { AsyncObjective, Callback } from "./objective.js";
import type { Offers } from "./result.js";
import type { Request } from "./task.js";
import { checkValue, describe, is } from "./validate.js";

export const CALLBACKS: readonly Callback[] = [
  "f",
  "gradient",
  "hessian",
  "sparseHessian",
  "hessianProduct",
  "precondition",
];

/** An objective, or its `f` alone. */
export type ObjectiveOrFunction<T extends AsyncObjective> = T | T["f"];

/** Checks an objective, and says which callbacks it has. */
export function offersOf(objective: ObjectiveOrFunction<AsyncObjective>): Offers {
  if (typeof objective === "function") return { f: true };
  if (typeof objective !== "object" || objective === null) {
    throw new TypeError(`objective must be a function or an object with f, not ${describe(objective)}.`);
  }
  const offers: Partial<Record<Callback, boolean>> = {};
  for (const name of CALLBACKS) {
    offers[name] = name === "f" || objective[name] !== undefined;
    if (offers[name] && typeof objective[name] !== "function")
      checkValue(`objective.${name}`, objective[name], is.callback);
  }
  return offers;
}

/** Calls the callback that a request names. */
export function call(objective: ObjectiveOrFunction<AsyncObjective>, { kind, x, v, out }: Request): unknown {
  if (typeof objective === "function") return objective(x);
  const callback = objective[kind] as (...arrays: Float64Array[]) => unknown;
  if (!out) return callback.call(objective, x);
  return v ? callback.call(objective, x, v, out) : callback.call(objective, x, out);
}

/** Refuses the silence of a callback that takes no `out`: its forgotten `return` would pass for a zero derivative. */
export function checked(
  objective: ObjectiveOrFunction<AsyncObjective>,
  { kind, v, out }: Request,
  answer: unknown,
): unknown {
  if (answer !== undefined || !out || typeof objective === "function") return answer;
  if (objective[kind]?.length === (v ? 2 : 1) && out.every((value) => value === 0)) {
    throw new TypeError(`${kind} returned nothing. It must return its value, or fill its argument out.`);
  }
}
