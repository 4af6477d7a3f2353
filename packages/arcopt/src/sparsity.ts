// Picks the parts for a sparse Hessian.
import type { Offers, Options } from "@arcopt/core";
import { exactSparseHessian } from "@arcopt/sparse";

/** Up to this size a dense Hessian, if there is one too, is as quick as the sparse one. */
const SMALL = 100;

/** Where the objective has `sparseHessian`, uses it for the steps and the convergence test, unless told otherwise. */
export function withSparseParts<T extends Omit<Options, "linalg">>(offers: Offers, n: number, options: T): T {
  if (!offers.sparseHessian || (offers.hessian && n <= SMALL)) return options;
  const curvature = exactSparseHessian();
  return {
    ...options,
    ...(options.strategy === undefined && options.curvature === undefined && { curvature }),
    ...(options.verifier === undefined && { verifier: { curvature } }),
  };
}
