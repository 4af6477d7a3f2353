import { inexactHessian } from "../differences/inexact.js";
import { ready, remembering, type Work } from "../evaluation/work.js";
import { type Model, weightedSum } from "../models/model.js";
import type { Parameters } from "../parameters/parameters.js";
import type { Criterion } from "../solving/criterion.js";

/** The negative of the weighted sum of the model's rows. */
export function negativeLogLikelihood(model: Model, parameters: Parameters, weights: Float64Array): Criterion {
  const negatives = weights.map((weight) => -weight);
  function* sums(x: Float64Array, order: 0 | 1): Work<Float64Array> {
    const totals = new Float64Array(1 + order * x.length);
    yield* model.scan(x, order, (blocks, first, count) => {
      for (let k = 0; k < totals.length; k++) totals[k] += weightedSum(blocks[k], negatives, first, count);
    });
    return totals;
  }
  return {
    model,
    parameters,
    *f(x) {
      return (yield* sums(x, 0))[0];
    },
    *gradient(x) {
      return (yield* sums(x, 1)).subarray(1);
    },
    hessian: remembering((x) => model.hessian(x, negatives)),
    parts: () => ready({ curvature: inexactHessian(model) }),
  };
}
