import { type Curvature, denseModel } from "@arcopt/core";

/**
 * The objective's Hessian, whose entries have the relative `error`. Curvature well below that is noise, over which
 * the noise in the gradient would send long steps down a ridge, so the diagonal is raised to hide it.
 */
export function inexactHessian(error: number): Curvature {
  return {
    name: "inexact",
    start: ({ evaluator, n }) => ({
      accuracy: error,
      *model() {
        const matrix = (yield* evaluator.hessian()).slice();
        for (let k = 0; k < matrix.length; k += n + 1) matrix[k] += 0.1 * error * Math.abs(matrix[k]);
        return denseModel(matrix, n);
      },
    }),
  };
}
