// A whole backend: Jacobi's eigenvalue method and Cholesky's factorization (Golub and Van Loan, sections 8.5 and 4.2).
import type { Eigendecomposition, LinAlg } from "@arcopt/core";

/** The lower triangle `L` of `A = LLᵀ`. */
interface Factor {
  readonly lower: Float64Array;
  readonly n: number;
}

function checkMatrix(a: Float64Array, n: number): void {
  if (a.length !== n * n) throw new RangeError(`A matrix of order ${n} cannot have ${a.length} entries.`);
  if (!a.every(Number.isFinite)) throw new RangeError("The matrix has an entry that is not finite.");
}

/** Rotates two rows (`stride` 1) or two columns (`stride` n), which begin at `p` and `q`. */
function rotate(a: Float64Array, n: number, p: number, q: number, stride: number, angle: number): void {
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  for (let k = 0; k < n * stride; k += stride) {
    const first = a[p + k];
    a[p + k] = c * first - s * a[q + k];
    a[q + k] = s * first + c * a[q + k];
  }
}

function eig(matrix: Float64Array, n: number): Eigendecomposition {
  checkMatrix(matrix, n);
  // In units of the largest entry nothing overflows, and one threshold fits all.
  const unit = matrix.reduce((largest, entry) => Math.max(largest, Math.abs(entry)), 0) || 1;
  const a = matrix.map((entry) => entry / unit);
  const basis = a.map((_, k) => (k % (n + 1) === 0 ? 1 : 0));
  for (let diagonal = false; !diagonal; ) {
    diagonal = true;
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        if (Math.abs(a[p * n + q]) <= Number.EPSILON) continue;
        diagonal = false;
        const angle = Math.atan((2 * a[p * n + q]) / (a[q * n + q] - a[p * n + p])) / 2;
        rotate(a, n, p * n, q * n, 1, angle);
        rotate(a, n, p, q, n, angle);
        rotate(basis, n, p * n, q * n, 1, angle);
        a[p * n + q] = a[q * n + p] = 0;
      }
    }
  }
  const order = Array.from({ length: n }, (_, k) => k).sort((i, j) => a[i * n + i] - a[j * n + j]);
  const vectors = new Float64Array(n * n);
  for (const [row, k] of order.entries()) vectors.set(basis.subarray(k * n, (k + 1) * n), row * n);
  return { values: Float64Array.from(order, (k) => a[k * n + k] * unit), vectors };
}

function chol(a: Float64Array, n: number): Factor | undefined {
  checkMatrix(a, n);
  const lower = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = a[i * n + j];
      for (let k = 0; k < j; k++) rest -= lower[i * n + k] * lower[j * n + k];
      // A pivot within rounding of its diagonal entry counts as zero.
      if (i === j && !(rest > 4 * Number.EPSILON * Math.abs(a[i * n + i]))) return undefined;
      lower[i * n + j] = i === j ? Math.sqrt(rest) : rest / lower[j * n + j];
    }
  }
  return { lower, n };
}

function solve({ lower, n }: Factor, b: Float64Array): Float64Array {
  if (b.length !== n) throw new RangeError(`The vector needs ${n} entries, not ${b.length}.`);
  const x = b.slice();
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < i; k++) x[i] -= lower[i * n + k] * x[k];
    x[i] /= lower[i * n + i];
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let k = i + 1; k < n; k++) x[i] -= lower[k * n + i] * x[k];
    x[i] /= lower[i * n + i];
  }
  return x;
}

export const jacobiBackend: LinAlg<Factor> = { name: "jacobi", eig, chol, solve };
