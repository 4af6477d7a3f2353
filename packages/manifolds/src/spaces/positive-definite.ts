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

/** `Exp(V) − X`, which is `Fᵀ (exp(F⁻ᵀ V F⁻¹) − I) F` for any `F` with `X = FᵀF`. */
function geodesicMove(x: Float64Array, v: Float64Array, n: number, linalg: LinAlg): Float64Array {
  // A unit diagonal keeps the small eigenvalues of a badly scaled matrix.
  const sizes = diagonalRoots(x, n);
  const row = (k: number): number => sizes[Math.floor(k / n)];
  const correlation = x.map((entry, k) => entry / row(k) / sizes[k % n]);
  const apply = spectrum(linalg, correlation, n);
  const factor = apply(Math.sqrt).map((entry, k) => entry * sizes[k % n]);
  const inverse = apply((value) => value ** -0.5).map((entry, k) => entry / row(k));
  const congruence = (f: Float64Array, m: Float64Array): Float64Array => cross(f, times(m, f, n), n);
  return congruence(factor, spectrum(linalg, congruence(inverse, v), n)(Math.expm1));
}

function tangentSpace(x: Float64Array, n: number, linalg: LinAlg, quadratic: boolean): TangentSpace {
  let inverse: Float64Array | undefined;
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
      const move = quadratic ? addProduct(0.5, v, divide(v), n, v.slice()) : geodesicMove(x, v, n, linalg);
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
    christoffel: (u, v, out) => void addScaled(out, -1, symmetricPart(times(u, divide(v), n), n), out),
  };
}
