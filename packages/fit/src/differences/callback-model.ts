// The one place where the fits meet differences.
import { remembering, runNow, type Work } from "../evaluation/work.js";
import { EXACT, type Model, weightedSum } from "../models/model.js";
import { Differences, type Limits } from "./differences.js";

const FIRST_DIFFERENCE = 1e-9;
const SECOND_DIFFERENCE = 1e-6;

export interface Callbacks {
  /** Gives a new array each time. */
  values(x: Float64Array): Work<Float64Array>;
  /** By columns. */
  jacobian?: ((x: Float64Array) => Work<Float64Array[]>) | undefined;
}

/** A model of callbacks, with differences for the derivatives that they lack. */
export function callbackModel(callbacks: Callbacks, rows: number, limits: Limits): Model {
  const differences = new Differences(limits);
  const valuesNow = (x: Float64Array) => runNow(callbacks.values(x));
  const values = remembering(callbacks.values);
  function* differenced(x: Float64Array): Work<Float64Array[]> {
    return differences.jacobian(valuesNow, x, yield* values(x));
  }
  const jacobian = remembering(callbacks.jacobian ?? differenced);
  return {
    rows,
    errors: callbacks.jacobian ? [EXACT, FIRST_DIFFERENCE] : [FIRST_DIFFERENCE, SECOND_DIFFERENCE],
    *scan(x, order, visit) {
      visit([yield* values(x), ...(order === 1 ? yield* jacobian(x) : [])], 0, rows);
    },
    *hessian(x, weights) {
      const centre = yield* jacobian(x);
      const exact = callbacks.jacobian;
      if (!exact) return differences.hessian(valuesNow, x, yield* values(x), weights);
      // The steps are those that suit the values: the gradient, which vanishes at the solution, has no scale of its own.
      yield* differenced(x);
      const gradient = (columns: Float64Array[]) =>
        Float64Array.from(columns, (column) => weightedSum(column, weights, 0, rows));
      return differences.hessianFromGradient((at) => gradient(runNow(exact(at))), x, gradient(centre));
    },
  };
}
