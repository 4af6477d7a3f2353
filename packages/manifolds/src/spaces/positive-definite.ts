// The affine-invariant metric tr(X⁻¹U X⁻¹V): Bhatia, Positive Definite Matrices (2007), chapter 6.
import { addScaled, checkOptions, is, type LinAlg, maxNorm } from "@arcopt/core";
import { fillNormal, type Manifold, nameOf, type TangentSpace } from "../manifold.js";
import { addProduct, cross, spectrum, symmetricPart, times } from "../matrices.js";

export interface PositiveDefiniteOptions {
  /** Follow the geodesic (the default), or take `X + V + ½ V X⁻¹ V`, which needs no eigenvalues. */
  retraction?: "exponential" | "quadratic";
}

/** Symmetric positive definite `n × n` matrices, with both triangles filled, in the affine-invariant metric. */
export function positiveDefinite(n: number, options: PositiveDefiniteOptions = {}): Manifold {
  const name = nameOf("positiveDefinite", { n });
  const { retraction } = checkOptions(name, options, { retraction: is.oneOf("exponential", "quadratic") });
  return {
    name,
    size: n * n,
    dimension: (n * (n + 1)) / 2,
    randomPoint(random, out) {
      const sample = fillNormal(() => random() / Math.sqrt(2 * n), new Float64Array(n * n));
      cross(sample, sample, n, out);
      for (let i = 0; i < n; i++) out[i * n + i] += 0.5;
    },
    restore(x, linalg) {
      const given = x.slice();
      if (linalg.chol(symmetricPart(x, n), n) === undefined) return Infinity;
      const sizes = diagonalRoots(x, n);
      return maxNorm(given.map((entry, k) => (entry - x[k]) / sizes[k % n] / sizes[Math.floor(k / n)]));
    },
    typical(x, out) {
      const sizes = diagonalRoots(x, n);
      for (let k = 0; k < out.length; k++) out[k] = sizes[k % n] * sizes[Math.floor(k / n)];
    },
    at: (x, linalg) => tangentSpace(x, n, linalg, retraction === "quadratic"),
  };
}

function diagonalRoots(x: Float64Array, n: number): Float64Array {
  return Float64Array.from({ length: n }, (_, i) => Math.sqrt(x[i * n + i]));
}

function invert(x: Float64Array, n: number, linalg: LinAlg): Float64Array {
  const factor = linalg.chol(x, n);
  const inverse = new Float64Array(n * n);
  for (let i = 0; i < n; i++) inverse.set(linalg.solve(factor, new Float64Array(n).fill(1, i, i + 1)), i * n);
  return symmetricPart(inverse, n);
}

/** `FᵀMF` */
function congruence(f: Float64Array, m: Float64Array, n: number): Float64Array {
  return cross(f, times(m, f, n), n);
}

/** An `F` with `X = FᵀF`, and its inverse. Scaling to a unit diagonal keeps the small eigenvalues of a graded matrix. */
function root(x: Float64Array, n: number, linalg: LinAlg): Float64Array[] {
  const sizes = diagonalRoots(x, n);
  const row = (k: number): number => sizes[Math.floor(k / n)];
  const correlation = x.map((entry, k) => entry / row(k) / sizes[k % n]);
  const apply = spectrum(linalg, correlation, n);
  const sqrt = (value: number): number => Math.sqrt(Math.max(value, Number.EPSILON));
  return [
    apply(sqrt).map((entry, k) => entry * sizes[k % n]),
    apply((value) => 1 / sqrt(value)).map((entry, k) => entry / row(k)),
  ];
}

/** `Exp(V) − X = Fᵀ (exp(F⁻ᵀ V F⁻¹) − I) F` */
function geodesicMove([factor, inverse]: Float64Array[], v: Float64Array, n: number, linalg: LinAlg): Float64Array {
  return congruence(factor, spectrum(linalg, congruence(inverse, v, n), n)(Math.expm1), n);
}

/** An eigenvalue below this share of the largest, or of 1, is small enough to hide a slope. */
const SMALL_EIGENVALUE = 1e-6;

/**
 * Adding a positive semidefinite matrix never leaves the manifold. The steepest such direction is the positive part of
 * `−G`. Without a gradient, each ray raises one small eigenvalue. A matrix with no such eigenvalue needs no rays.
 */
function inwardRays(x: Float64Array, n: number, linalg: LinAlg, gradient?: Float64Array): Float64Array[] {
  const { values, vectors } = linalg.eig(x, n);
  const small = values.filter((value) => value < SMALL_EIGENVALUE * Math.max(1, values[n - 1]));
  if (gradient && small.length > 0) {
    const downhill = spectrum(linalg, gradient.slice(), n)((value) => Math.max(-value, 0));
    return maxNorm(downhill) > 0 ? [symmetricPart(downhill, n)] : [];
  }
  return Array.from(small, (_, k) => {
    const axis = vectors.subarray(k * n, k * n + n);
    return cross(axis, axis, n);
  });
}

function tangentSpace(x: Float64Array, n: number, linalg: LinAlg, quadratic: boolean): TangentSpace {
  let inverse: Float64Array | undefined;
  let factors: Float64Array[] | undefined;
  function roots(): Float64Array[] {
    factors ??= root(x, n, linalg);
    return factors;
  }
  /** `X⁻¹V` */
  function divide(v: Float64Array): Float64Array {
    inverse ??= invert(x, n, linalg);
    return times(inverse, v, n);
  }
  /** `X sym(G) X`, in place. */
  function raise(g: Float64Array): void {
    const half = times(x, g, n);
    symmetricPart(addProduct(1, half, x, n, g.fill(0)), n);
  }
  return {
    inner(u, v) {
      const left = divide(u);
      const right = u === v ? left : divide(v);
      let trace = 0;
      for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) trace += left[i * n + j] * right[j * n + i];
      return trace;
    },
    project: (v) => void symmetricPart(v, n),
    retract(v, out) {
      const move = quadratic ? addProduct(0.5, v, divide(v), n, v.slice()) : geodesicMove(roots(), v, n, linalg);
      symmetricPart(addScaled(x, 1, move, out), n);
      if (!(maxNorm(out) < Infinity) || linalg.chol(out, n) === undefined) out.fill(Number.NaN);
    },
    convertGradient: raise,
    convertHessian(gradient) {
      const bend = times(symmetricPart(gradient.slice(), n), x, n);
      return (v, product) => {
        raise(product);
        symmetricPart(addProduct(1, v, bend, n, product), n);
      };
    },
    rays: (gradient) => inwardRays(x, n, linalg, gradient),
    randomize: (v) => v.set(symmetricPart(congruence(roots()[0], v, n), n)),
    christoffel: (u, v, out) => void addScaled(out, -1, symmetricPart(times(u, divide(v), n), n), out),
  };
}
