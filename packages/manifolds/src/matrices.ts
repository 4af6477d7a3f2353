// Products of a tall matrix, with `p` columns, and a square one of order `p`. All are flat by rows.
import { type LinAlg, maxNorm } from "@arcopt/core";

/** `AᵀB` */
export function cross(a: Float64Array, b: Float64Array, p: number, out: Float64Array = new Float64Array(p * p)) {
  for (let i = 0; i < p; i++) {
    for (let j = 0; j < p; j++) {
      let sum = 0;
      for (let row = 0; row < a.length; row += p) sum += a[row + i] * b[row + j];
      out[i * p + j] = sum;
    }
  }
  return out;
}

/** `out += factor·AM` */
export function addProduct(factor: number, a: Float64Array, m: Float64Array, p: number, out: Float64Array) {
  for (let row = 0; row < a.length; row += p) {
    for (let j = 0; j < p; j++) {
      let sum = 0;
      for (let k = 0; k < p; k++) sum += a[row + k] * m[k * p + j];
      out[row + j] += factor * sum;
    }
  }
  return out;
}

/** `AM` */
export function times(a: Float64Array, m: Float64Array, p: number): Float64Array {
  return addProduct(1, a, m, p, new Float64Array(a.length));
}

/** Replaces `M` by `(M + Mᵀ)/2`. */
export function symmetricPart(m: Float64Array, p: number): Float64Array {
  for (let i = 0; i < p; i++) {
    for (let j = 0; j < i; j++) m[i * p + j] = m[j * p + i] = m[i * p + j] / 2 + m[j * p + i] / 2;
  }
  return m;
}

/** Decomposes a symmetric matrix once, to apply functions to its eigenvalues. All is NaN if it is not finite. */
export function spectrum(linalg: LinAlg, m: Float64Array, p: number): (fn: (value: number) => number) => Float64Array {
  if (!(maxNorm(m) < Infinity)) return () => m.map(() => Number.NaN);
  const { values, vectors } = linalg.eig(symmetricPart(m, p), p);
  return (fn) => {
    const mapped = values.map(fn);
    const weighted = vectors.map((entry, k) => entry * mapped[Math.floor(k / p)]);
    return cross(vectors, weighted, p);
  };
}

/** Replaces `A` by the `Q` of its QR decomposition with a positive diagonal. Two passes keep `QᵀQ = I` to rounding. */
export function orthonormalize(a: Float64Array, p: number): void {
  const overlap = (i: number, j: number): number => {
    let sum = 0;
    for (let row = 0; row < a.length; row += p) sum += a[row + i] * a[row + j];
    return sum;
  };
  for (let j = 0; j < p; j++) {
    for (let k = 0; k < 2 * j; k++) {
      const i = k % j;
      const along = overlap(i, j);
      for (let row = 0; row < a.length; row += p) a[row + j] -= along * a[row + i];
    }
    const length = Math.sqrt(overlap(j, j));
    for (let row = 0; row < a.length; row += p) a[row + j] /= length < Infinity ? length : Number.NaN;
  }
}

/** The sign of the determinant, by Gaussian elimination with partial pivoting. */
export function orientation(m: Float64Array, p: number): number {
  const rows = Array.from({ length: p }, (_, i) => m.slice(i * p, (i + 1) * p));
  let sign = 1;
  for (let k = 0; k < p; k++) {
    let pivot = k;
    for (let i = k + 1; i < p; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[pivot][k])) pivot = i;
    [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    sign *= Math.sign(rows[k][k]) * (pivot === k ? 1 : -1);
    for (let i = k + 1; i < p; i++) {
      const factor = rows[i][k] / rows[k][k];
      for (let j = k; j < p; j++) rows[i][j] -= factor * rows[k][j];
    }
  }
  return sign;
}
