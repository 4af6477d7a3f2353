// Picks the parts for a sparse Hessian.
import type { Offers, Options } from "@arcopt/core";
import { exactSparseHessian, sparseSubsolver } from "@arcopt/sparse";

/** Up to this size a dense Hessian, if there is one too, is as quick as the sparse one. */
const SMALL = 100;

/** Fills the open parts where the objective has `sparseHessian`, or the caller's curvature may be sparse. */
export function withSparseParts<T extends Omit<Options, "linalg">>(offers: Offers, n: number, options: T): T {
  const exact = offers.sparseHessian && !(offers.hessian && n <= SMALL) ? exactSparseHessian() : undefined;
  const curvature = options.curvature ?? exact;
  if (!curvature) return options;
  const subsolver = sparseSubsolver();
  return {
    ...options,
    ...(!options.strategy && { curvature, subsolver: options.subsolver ?? subsolver }),
    ...(exact && options.verifier === undefined && { verifier: { curvature: exact, subsolver } }),
  };
}
