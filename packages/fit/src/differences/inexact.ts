import { type Curvature, denseModel, type LinAlg } from "@arcopt/core";
import { EXACT, type Model } from "../models/model.js";

/** Curvature below this share of the Hessian's error is hidden, since it is only that error. */
const HIDDEN = 0.1;
/** A ridge gets this many times the gradient's error for its curvature, which keeps the steps along it short. */
const RIDGE = 100;

/** Raises to `floor` the eigenvalues that are within `error` of zero, where the matrix is scaled to a unit diagonal. */
function raiseRidges(matrix: Float64Array, n: number, error: number, floor: number, linalg: LinAlg): void {
  const roots = Float64Array.from({ length: n }, (_, j) => Math.sqrt(Math.abs(matrix[j * n + j])));
  const scaled = matrix.map((entry, k) => entry / roots[k % n] / roots[Math.floor(k / n)] || 0);
  if (!scaled.every(Number.isFinite)) return;
  const { values, vectors } = linalg.eig(scaled, n);
  for (const [e, value] of values.entries()) {
    if (Math.abs(value) > error) continue;
    const ridge = roots.map((root, j) => root * vectors[e * n + j]);
    for (let k = 0; k < matrix.length; k++) matrix[k] += floor * (ridge[k % n] * ridge[Math.floor(k / n)]);
  }
}

/**
 * The objective's Hessian, for a model whose derivatives have errors. Where the true curvature is zero, the errors in
 * the gradient would send long steps down the ridge, so such a direction is given a little curvature.
 */
export function inexactHessian(model: Pick<Model, "errors" | "noise">): Curvature {
  const floor = () => (model.errors[0] > EXACT ? RIDGE * model.errors[0] : 0);
  return {
    name: "inexact",
    start: (run) => ({
      get accuracy() {
        return Math.max(model.errors[1], floor());
      },
      *model({ f }) {
        const { n } = run;
        const matrix = (yield* run.evaluator.hessian()).slice();
        const error = model.errors[1];
        run.cancellation = (model.noise ?? 0) * Math.abs(f);
        if (floor() > 0) raiseRidges(matrix, n, error, floor(), run.linalg);
        for (let k = 0; k < matrix.length; k += n + 1) matrix[k] += HIDDEN * error * Math.abs(matrix[k]);
        return denseModel(matrix, n);
      },
    }),
  };
}
