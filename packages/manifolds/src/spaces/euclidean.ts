import { addScaled, dot } from "@arcopt/core";
import { fillNormal, type Manifold, nameOf } from "../manifold.js";

const unchanged = (): void => {};

/** All vectors of length `n`, or all `n × p` matrices. */
export function euclidean(n: number, p = 1): Manifold {
  return {
    name: nameOf("euclidean", p === 1 ? { n } : { n, p }),
    size: n * p,
    dimension: n * p,
    randomPoint: fillNormal,
    restore: () => 0,
    at: (x) => ({
      inner: dot,
      project: unchanged,
      retract: (v, out) => void addScaled(x, 1, v, out),
      convertGradient: unchanged,
      convertHessian: () => unchanged,
    }),
  };
}
