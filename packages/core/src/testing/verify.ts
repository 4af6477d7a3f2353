// Each function compares one result with the equations that define it, to a small multiple of rounding error.
import type { Eigendecomposition, HeldMatrix, LinAlg, TridiagonalForm } from "../algebra/linalg.js";
import { ensure, ensureClose } from "./assertions.js";
import { inner, noise, row, type Sample, times } from "./matrices.js";

function rounding(n: number): number {
  return 10 * (n + 4) * Number.EPSILON;
}

/** The rounding error allowed in a product of the matrix with a vector whose entries are at most 1. */
function allowance(matrix: Sample): number {
  let largest = 0;
  for (let i = 0; i < matrix.n; i++) {
    const rowSum = row(matrix, i).reduce((total, entry) => total + Math.abs(entry), 0);
    largest = Math.max(largest, rowSum);
  }
  return rounding(matrix.n) * largest + 4 * matrix.n * Number.MIN_VALUE;
}

export function verifyEig(matrix: Sample, { values, vectors }: Eigendecomposition): void {
  const { n, spectrum } = matrix;
  const tolerance = allowance(matrix);
  ensure(values.length === n && vectors.length === n * n, "eig returned arrays of the wrong length");
  ensureClose("the list of eigenvalues, which must ascend,", values, values.slice().sort());
  if (spectrum) ensureClose("the list of eigenvalues", values, spectrum, tolerance);
  const basis = { a: vectors, n };
  for (let k = 0; k < n; k++) {
    const v = row(basis, k);
    const stretched = v.map((entry) => values[k] * entry);
    const unit = v.map((_, i) => (i === k ? 1 : 0));
    ensureClose(`the matrix times eigenvector ${k}`, times(matrix, v), stretched, tolerance);
    ensureClose(`the eigenvectors times eigenvector ${k}`, times(basis, v), unit, rounding(n));
  }
}

/** For a well-conditioned matrix. */
export function verifyFactor(backend: LinAlg, matrix: Sample, factor: unknown): void {
  ensure(factor !== undefined, "chol refused a positive definite matrix");
  for (const seed of [1, 2]) {
    const x = noise(matrix.n, seed);
    ensureClose("the solution", backend.solve(factor, times(matrix, x)), x, rounding(matrix.n));
  }
}

export function verifyTridiagonal(matrix: Sample, form: TridiagonalForm): void {
  const { n } = matrix;
  const { diagonal, offDiagonal } = form;
  ensure(diagonal.length === n && offDiagonal.length === Math.max(n - 1, 0), "the diagonals have the wrong length");
  for (const seed of [1, 2]) {
    const v = noise(n, seed);
    const y = form.reduce(v);
    ensureClose("the squared length of Qᵀv", [inner(y, y)], [inner(v, v)], n * rounding(n));
    ensureClose("QQᵀv", form.lift(y), v, rounding(n));
    const ty = y.map(
      (entry, i) =>
        diagonal[i] * entry + (i > 0 ? offDiagonal[i - 1] * y[i - 1] : 0) + (i < n - 1 ? offDiagonal[i] * y[i + 1] : 0),
    );
    ensureClose("QTQᵀv", form.lift(ty), times(matrix, v), allowance(matrix));
  }
}

export function verifyProduct(matrix: Sample, held: HeldMatrix): void {
  const v = noise(matrix.n, 1);
  const out = new Float64Array(matrix.n).fill(NaN);
  held.multiply(v, out);
  ensureClose("the product", out, times(matrix, v), allowance(matrix));
}
