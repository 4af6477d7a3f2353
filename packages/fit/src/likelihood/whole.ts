// A log-likelihood that is given whole, as a model with a single row.
import { describe, differentiationOf, type Objective } from "@arcopt/core";
import { callbackModel } from "../differences/callback-model.js";
import { ask } from "../evaluation/work.js";
import { readColumns, readNumber, strictly } from "../models/answers.js";
import type { Model } from "../models/model.js";
import { vectorModel } from "../models/vector-model.js";
import type { Named, Parameters } from "../parameters/parameters.js";

export type WholeLikelihood<Name extends string = string> =
  ((parameters: Readonly<Named<Name>>) => number) | (Objective & { variables?: readonly string[] });

const single = (answer: unknown) => Float64Array.of(readNumber("logLikelihood", answer));

export function wholeModel(given: WholeLikelihood, parameters: Parameters): Model {
  const differentiation = differentiationOf(given);
  if (differentiation) {
    const derivatives = differentiation.ofVector((x) => byPositionAndName(parameters.named(x)));
    return vectorModel(derivatives, 1, parameters);
  }
  if (typeof given === "function") {
    const values = (x: Float64Array) => ask(() => given(strictly(parameters.named(x))), single);
    return callbackModel({ values }, 1, parameters);
  }
  if (typeof given?.f !== "function") {
    throw new TypeError(`logLikelihood must be a function, or an objective with f, not ${describe(given)}.`);
  }
  return objectiveModel(given, parameters);
}

/** What `differentiate` returns is a function and an objective at once, so it may read its argument as either does. */
function byPositionAndName(named: Named): number[] {
  const members = Object.entries(named).filter(([name]) => name !== "length");
  return Object.defineProperties(
    Object.values(named),
    Object.fromEntries(members.map(([name, value]) => [name, { value }])),
  );
}

function objectiveModel(given: Exclude<WholeLikelihood, (parameters: never) => number>, parameters: Parameters): Model {
  const names = given.variables ?? parameters.names;
  if (names.length !== parameters.names.length || !names.every((name) => parameters.names.includes(name))) {
    throw new RangeError(
      `logLikelihood has the variables ${names.join(", ")}, but the parameters are ${parameters.names.join(", ")}.`,
    );
  }
  const n = names.length;
  const pointOf = (x: Float64Array) => {
    const named = parameters.named(x);
    return Float64Array.from(names, (name) => named[name]);
  };
  const derivative = (callback: "gradient" | "hessian", x: Float64Array, rows: number) => {
    const out = new Float64Array(rows * n);
    const read = (answer: unknown) => readColumns(callback, answer ?? out, rows, names, parameters.free);
    return ask(() => given[callback]?.(pointOf(x), out), read);
  };
  const values = (x: Float64Array) => ask(() => given.f(pointOf(x)), single);
  const jacobian = given.gradient && ((x: Float64Array) => derivative("gradient", x, 1));
  const model = callbackModel({ values, jacobian }, 1, parameters);
  if (!given.hessian) return model;
  const places = parameters.free.map((name) => names.indexOf(name));
  return {
    ...model,
    errors: [model.errors[0], model.errors[0]],
    *hessian(x, [weight]) {
      const columns = yield* derivative("hessian", x, n);
      return Float64Array.from(columns.flatMap((column) => places.map((i) => weight * column[i])));
    },
  };
}
