// The standard error of a quantity that is computed from the estimates, by the delta method.
import { describe } from "@arcopt/core";
import { callbackModel } from "../differences/callback-model.js";
import { ready, runNow, type Work } from "../evaluation/work.js";
import { readNumber, strictly } from "../models/answers.js";
import type { Model } from "../models/model.js";
import { readQuantity } from "../models/read-formula.js";
import type { Parameters } from "../parameters/parameters.js";
import { isBeyondDerivatives } from "./flags.js";
import type { Derived } from "./results.js";
import type { Solution } from "./solution.js";

/** The model's value in each row at the estimates, and the variance that it gets from theirs. */
export function* propagate(solution: Solution, model: Model): Work<{ values: Float64Array; variances: Float64Array }> {
  const { result, freedom, uncertainty, variance } = solution;
  const unknown = Array.from(result.x, (_, j) => isBeyondDerivatives(solution, j));
  const [values, variances] = [new Float64Array(model.rows), new Float64Array(model.rows)];
  const gradient = new Float64Array(result.x.length);
  yield* model.scan(result.x, 1, (blocks, first, count) => {
    values.set(blocks[0].subarray(0, count), first);
    for (let i = 0; i < count; i++) {
      let [isHeld, isUnknown] = [false, false];
      for (let j = 0; j < gradient.length; j++) {
        const [slope, flag] = [blocks[1 + j][i], freedom.flags[j]];
        gradient[j] = flag ? 0 : slope;
        isHeld ||= flag !== undefined && slope !== 0;
        isUnknown ||= unknown[j] && slope !== 0;
      }
      const spread = uncertainty?.spread(gradient) ?? NaN;
      // What depends on flagged parameters alone is not known exactly, though nothing that can move changes it.
      variances[first + i] = isUnknown || (isHeld && spread === 0) ? NaN : variance * spread;
    }
  });
  return { values, variances };
}

export function derive(solution: Solution, quantity: unknown): Derived {
  const { values, variances } = runNow(propagate(solution, quantityModel(quantity, solution.parameters)));
  return { estimate: values[0], standardError: Math.sqrt(variances[0]) };
}

function quantityModel(quantity: unknown, parameters: Parameters): Model {
  if (typeof quantity === "string") {
    const noData = { columns: [], rows: 1, omitted: [], placeOf: () => 0 };
    return readQuantity("derive", quantity, parameters.names).bind(noData, parameters);
  }
  if (typeof quantity !== "function") {
    throw new TypeError(`derive takes a formula or a function of the parameters, not ${describe(quantity)}.`);
  }
  const values = (x: Float64Array) =>
    ready(Float64Array.of(readNumber("The function given to derive", quantity(strictly(parameters.argument(x))))));
  return callbackModel({ values }, 1, parameters);
}
