import { addScaled, dot, type Eigendecomposition, norm } from "@arcopt/core";

/** Rotations converge quadratically, in about ten sweeps. The limit is for a matrix that is not finite. */
const MAX_SWEEPS = 60;

/**
 * The eigenvalues (ascending) and eigenvectors (by rows) of AᵀA, from the SVD of A, whose `columns` are destroyed. The
 * one-sided Jacobi method keeps small singular values accurate however the columns are scaled (Demmel and Veselić, 1992).
 */
export function gramSpectrum(columns: readonly Float64Array[]): Eigendecomposition {
  const n = columns.length;
  const basis = columns.map((_, k) => Float64Array.from(columns, (_, i) => (i === k ? 1 : 0)));
  for (let sweep = 0, rotated = true; rotated && sweep < MAX_SWEEPS; sweep++) {
    rotated = false;
    for (let j = 1; j < n; j++) {
      for (let k = 0; k < j; k++) {
        const [a, b] = [columns[j], columns[k]];
        const [aa, bb, ab] = [dot(a, a), dot(b, b), dot(a, b)];
        if (!(Math.abs(ab) > 4 * Number.EPSILON * Math.sqrt(aa) * Math.sqrt(bb)) || aa * bb === 0) continue;
        const zeta = (bb - aa) / (2 * ab);
        const tangent = (zeta < 0 ? -1 : 1) / (Math.abs(zeta) + Math.hypot(1, zeta));
        rotate(a, b, tangent);
        rotate(basis[j], basis[k], tangent);
        rotated = true;
      }
    }
  }
  const pairs = columns.map((column, k) => ({ value: dot(column, column), vector: basis[k] }));
  pairs.sort((first, second) => first.value - second.value);
  const vectors = new Float64Array(n * n);
  for (const [k, { vector }] of pairs.entries()) vectors.set(vector, k * n);
  return { values: Float64Array.from(pairs, ({ value }) => value), vectors };
}

/** The same with each column divided by its length, its `scale`, so that rank does not depend on the parameters' units. */
export function unitSpectrum(columns: readonly Float64Array[]): Eigendecomposition & { scale: number[] } {
  const scale = columns.map((column) => norm(column) || 1);
  return { ...gramSpectrum(columns.map((column, j) => column.map((entry) => entry / scale[j]))), scale };
}

function rotate(a: Float64Array, b: Float64Array, tangent: number): void {
  const cos = 1 / Math.sqrt(1 + tangent * tangent);
  const sin = cos * tangent;
  for (let i = 0; i < a.length; i++) {
    const first = a[i];
    a[i] = cos * first - sin * b[i];
    b[i] = sin * first + cos * b[i];
  }
}

/** Σ factorₖ·vectorₖ. A vector whose factor is zero has no say, even if it is not finite. */
export function combine(vectors: readonly Float64Array[], factors: Float64Array): Float64Array {
  const sum = new Float64Array(vectors[0].length);
  for (const [k, vector] of vectors.entries()) if (factors[k] !== 0) addScaled(sum, factors[k], vector, sum);
  return sum;
}
