import type { DerivativeCheck, LinAlg, Objective, ObjectiveOrFunction, Result } from "@arcopt/core";
import type { Manifold } from "@arcopt/manifolds";
import * as manifolds from "@arcopt/manifolds";
import { defaultBackend } from "./choose.js";

export {
  euclidean,
  grassmann,
  type Manifold,
  oblique,
  positiveDefinite,
  product,
  randomPoint,
  rotations,
  sphere,
  stiefel,
} from "@arcopt/manifolds";

type AnyBackend<T> = Omit<T, "linalg"> & { linalg?: LinAlg };

export type ManifoldOptions = AnyBackend<manifolds.ManifoldOptions>;

/** Adds the default backend. What is not an options object passes through, to be named in the error. */
function withBackend<T extends { linalg?: LinAlg }>(options: T): T & { linalg: LinAlg } {
  const open = options?.linalg === undefined && Object.prototype.toString.call(options) === "[object Object]";
  return (open ? { ...options, linalg: defaultBackend() } : options) as T & { linalg: LinAlg };
}

/** Finds a local minimum on a manifold, from `x0` or else from a random point. Matrices are flat by rows. */
export function minimizeOn(
  manifold: Manifold,
  objective: ObjectiveOrFunction<Objective>,
  x0?: ArrayLike<number>,
  options: ManifoldOptions = {},
): Result {
  return manifolds.minimizeOn(manifold, objective, x0, withBackend(options));
}

/** Compares the objective's derivatives with differences along the manifold, at `x` or else at a random point. */
export function checkDerivativesOn(
  manifold: Manifold,
  objective: Objective,
  x?: ArrayLike<number>,
  options: AnyBackend<manifolds.ManifoldCheckOptions> = {},
): DerivativeCheck {
  return manifolds.checkDerivativesOn(manifold, objective, x, withBackend(options));
}
