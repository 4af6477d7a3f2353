// Matrices with orthonormal columns: Edelman, Arias and Smith (1998), in the metric of the surrounding space.
import { addScaled, checkOptions, dot, is, type LinAlg, maxNorm } from "@arcopt/core";
import { boundedEntries, fillNormal, type Manifold, nameOf } from "../manifold.js";
import { addProduct, cross, orientation, orthonormalize, spectrum, symmetricPart } from "../matrices.js";

export interface StiefelOptions {
  /** Take the Q factor of `X + V` (the default), or the nearest matrix with orthonormal columns. */
  retraction?: "qr" | "polar";
}

export interface GeodesicOptions {
  /** As on the Stiefel manifold, or along the geodesic. Default `"qr"`. */
  retraction?: "qr" | "polar" | "exponential";
}

/** `n × p` matrices with orthonormal columns. */
export function stiefel(n: number, p: number, options: StiefelOptions = {}): Manifold {
  const name = nameOf("stiefel", { n, p });
  checkOptions(name, options, { retraction: is.oneOf("qr", "polar") });
  return frames(name, n, p, options, false);
}

/** Subspaces of dimension `p`, each given by `n × p` orthonormal columns. `f` must depend on their span alone. */
export function grassmann(n: number, p: number, options: GeodesicOptions = {}): Manifold {
  return frames(nameOf("grassmann", { n, p }), n, p, options, true);
}

/** Orthogonal `n × n` matrices with determinant 1. */
export function rotations(n: number, options: GeodesicOptions = {}): Manifold {
  const orthogonal = frames(nameOf("rotations", { n }), n, n, options, false);
  return {
    ...orthogonal,
    randomPoint(random, out) {
      orthogonal.randomPoint(random, out);
      if (orientation(out, n) < 0) for (let j = 0; j < n; j++) out[j] = -out[j];
    },
    restore: (x, linalg) => (orientation(x, n) > 0 ? orthogonal.restore(x, linalg) : Infinity),
  };
}

/** Each writes a matrix whose Q factor is the next point. */
type Retraction = (x: Float64Array, v: Float64Array, p: number, linalg: LinAlg, out: Float64Array) => void;

/** `out = X a(θ) + V b(θ)`, where `θ² = VᵀV`. */
function blend(a: (angle: number) => number, b: (angle: number) => number): Retraction {
  return (x, v, p, linalg, out) => {
    const apply = spectrum(linalg, cross(v, v, p), p);
    const factor = (fn: typeof a): Float64Array => apply((square) => fn(Math.sqrt(Math.max(square, 0))));
    addProduct(1, v, factor(b), p, addProduct(1, x, factor(a), p, out.fill(0)));
  };
}

const shrink = (angle: number): number => 1 / Math.hypot(1, angle);

const retractions: Record<Required<GeodesicOptions>["retraction"], Retraction> = {
  qr: (x, v, _p, _linalg, out) => void addScaled(x, 1, v, out),
  polar: /* @__PURE__ */ blend(shrink, shrink),
  exponential: /* @__PURE__ */ blend(Math.cos, (angle) => (angle === 0 ? 1 : Math.sin(angle) / angle)),
};

/** With `spans`, a turn of the columns within their span is no move. */
function frames(name: string, n: number, p: number, options: GeodesicOptions, spans: boolean): Manifold {
  if (p > n) throw new RangeError(`${name}: p must not exceed n.`);
  const { retraction = "qr" } = checkOptions(name, options, { retraction: is.oneOf(...Object.keys(retractions)) });
  return {
    name,
    size: n * p,
    dimension: n * p - (spans ? p * p : (p * (p + 1)) / 2),
    randomPoint: (random, out) => orthonormalize(fillNormal(random, out), p),
    restore(x) {
      const excess = cross(x, x, p).map((entry, k) => (k % (p + 1) === 0 ? entry - 1 : entry));
      orthonormalize(x, p);
      return maxNorm(excess);
    },
    typical: boundedEntries,
    at(x, linalg) {
      const overlap = new Float64Array(p * p);
      function project(v: Float64Array): void {
        cross(x, v, p, overlap);
        addProduct(-1, x, spans ? overlap : symmetricPart(overlap, p), p, v);
      }
      return {
        inner: dot,
        project,
        retract(v, out) {
          retractions[retraction](x, v, p, linalg, out);
          orthonormalize(out, p);
        },
        convertGradient: project,
        convertHessian(gradient) {
          const normal = symmetricPart(cross(x, gradient, p), p);
          return (v, product) => project(addProduct(-1, v, normal, p, product));
        },
      };
    },
  };
}
