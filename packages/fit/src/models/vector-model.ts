import type { VectorDerivatives } from "@arcopt/core";
import type { Parameters } from "../parameters/parameters.js";
import { exactModel } from "./exact-model.js";
import type { Model } from "./model.js";

/** The model of a differentiated function that gives all its `rows` values in one call. */
export function vectorModel(derivatives: VectorDerivatives, rows: number, parameters: Parameters): Model {
  const columnsAt = (x: Float64Array) => {
    const flat = derivatives.jacobian(x);
    return Array.from(x, (_, j) => new Float64Array(rows).map((_, i) => flat[i * x.length + j]));
  };
  return exactModel(
    {
      scan(x, order, visit) {
        const values = derivatives.values(x);
        if (values.length !== rows)
          throw new RangeError(`The function must give ${rows} numbers, not ${values.length}.`);
        visit([values, ...(order === 0 ? [] : columnsAt(x))], 0, rows);
      },
      weightedHessian: (x, weights) => derivatives.hessian(x, weights),
    },
    rows,
    parameters,
  );
}
