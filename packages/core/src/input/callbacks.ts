import type { Request } from "../evaluation/task.js";
import type { Result } from "../result/result.js";
import { differentiationOf } from "./differentiated.js";
import type { AsyncObjective, Callback, Offers } from "./objective.js";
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

/** Whether the objective is only its `f`. What `differentiate` returns is a function too, but has members. */
function isBare(objective: ObjectiveOrFunction<AsyncObjective>): objective is AsyncObjective["f"] {
  return typeof objective === "function" && !differentiationOf(objective);
}

/** Checks an objective, and says which callbacks it has. */
export function offersOf(objective: ObjectiveOrFunction<AsyncObjective>): Offers {
  if (isBare(objective)) return { f: true };
  if (Object(objective) !== objective) {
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
export function call(objective: ObjectiveOrFunction<AsyncObjective>, request: Request): unknown {
  const { kind, x, v, out } = request;
  if (request.callback) return request.callback(x);
  if (isBare(objective)) return objective(x);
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
  if (answer !== undefined || !out || isBare(objective)) return answer;
  if (objective[kind]?.length === (v ? 2 : 1) && out.every((value) => value === 0)) {
    throw new TypeError(`${kind} returned nothing. It must return its value, or fill its argument out.`);
  }
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** If the objective names its `variables`, as a formula does, puts the names in place of `x[i]` in the message. */
export function withNames(objective: object, result: Result): Result {
  const { variables } = objective as { variables?: unknown };
  if (!Array.isArray(variables) || variables.length !== result.x.length) return result;
  result.message = result.message.replace(/\bx\[(\d+)\]/g, (text, i) =>
    typeof variables[i] === "string" ? variables[i] : text,
  );
  return result;
}
