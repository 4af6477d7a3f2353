// Picks the subsolvers. Left to itself, core factorizes every matrix.
import { automaticSubsolver, type Options } from "@arcopt/core";

/** Uses `automaticSubsolver` for the steps and the convergence test, where neither caller nor curvature names one. */
export function withSubsolvers<T extends Omit<Options, "linalg">>(options: T): T {
  const { strategy, curvature, subsolver, verifier = {} } = options;
  return {
    ...options,
    subsolver: strategy ? subsolver : (subsolver ?? curvature?.subsolver ?? automaticSubsolver()),
    verifier: { ...verifier, subsolver: verifier.subsolver ?? verifier.curvature?.subsolver ?? automaticSubsolver() },
  };
}
