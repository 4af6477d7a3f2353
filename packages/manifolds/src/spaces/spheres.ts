// The sphere and its powers: Boumal, An Introduction to Optimization on Smooth Manifolds (2023), section 7.2.
import { checkOptions, dot, is } from "@arcopt/core";
import { boundedEntries, fillNormal, type Manifold, nameOf } from "../manifold.js";

export interface SphereOptions {
  /** Normalize `x + v` (the default), or follow the great circle. */
  retraction?: "projection" | "exponential";
}

/** Vectors of length `n` and norm 1. */
export function sphere(n: number, options: SphereOptions = {}): Manifold {
  return unitColumns(nameOf("sphere", { n }), n, 1, options);
}

/** `n × p` matrices whose columns have norm 1. */
export function oblique(n: number, p: number, options: SphereOptions = {}): Manifold {
  return unitColumns(nameOf("oblique", { n, p }), n, p, options);
}

function unitColumns(name: string, n: number, p: number, options: SphereOptions): Manifold {
  const { retraction } = checkOptions(name, options, { retraction: is.oneOf("projection", "exponential") });
  const size = n * p;

  function columnDot(a: Float64Array, b: Float64Array, j: number): number {
    if (p === 1) return dot(a, b);
    let sum = 0;
    for (let k = j; k < size; k += p) sum += a[k] * b[k];
    return sum;
  }

  function normalize(x: Float64Array): number {
    let distance = 0;
    for (let j = 0; j < p; j++) {
      const length = Math.sqrt(columnDot(x, x, j));
      distance = Math.max(distance, Math.abs(length - 1));
      for (let k = j; k < size; k += p) x[k] /= length < Infinity ? length : Number.NaN;
    }
    return distance;
  }

  return {
    name,
    size,
    dimension: size - p,
    randomPoint: (random, out) => void normalize(fillNormal(random, out)),
    restore: normalize,
    typical: boundedEntries,
    at(x) {
      function project(v: Float64Array): void {
        for (let j = 0; j < p; j++) {
          const along = columnDot(x, v, j);
          for (let k = j; k < size; k += p) v[k] -= along * x[k];
        }
      }
      return {
        inner: dot,
        project,
        retract(v, out) {
          for (let j = 0; j < p; j++) {
            const angle = retraction === "exponential" ? Math.sqrt(columnDot(v, v, j)) : 0;
            const [a, b] = angle === 0 ? [1, 1] : [Math.cos(angle), Math.sin(angle) / angle];
            for (let k = j; k < size; k += p) out[k] = a * x[k] + b * v[k];
          }
          normalize(out);
        },
        convertGradient: project,
        convertHessian(gradient) {
          const normal = Float64Array.from({ length: p }, (_, j) => columnDot(x, gradient, j));
          return (v, product) => {
            for (let j = 0; j < p; j++) for (let k = j; k < size; k += p) product[k] -= normal[j] * v[k];
            project(product);
          };
        },
      };
    },
  };
}
