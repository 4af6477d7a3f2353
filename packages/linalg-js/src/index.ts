import type { Eigendecomposition, LinAlg } from "@arcopt/core";
import type { CholeskyDecomposition, Matrix } from "ml-matrix";
import { mlMatrix } from "#ml-matrix";

/** A pivot no larger than this fraction of its diagonal entry is rounding error. */
const NOISE = 4 * Number.EPSILON;

/** Checks the matrix, and returns the magnitude of its largest entry. */
function largestEntry(a: Float64Array, n: number): number {
  if (!Number.isInteger(n) || n < 0 || a.length !== n * n) {
    throw new RangeError(`A matrix of order n needs n × n entries, but n is ${n} and there are ${a.length}.`);
  }
  let largest = 0;
  for (let k = 0; k < a.length; k++) largest = Math.max(largest, Math.abs(a[k]));
  if (!Number.isFinite(largest)) throw new RangeError("The matrix has an entry that is not finite.");
  return largest;
}

/** Mirrors the lower triangle, since ml-matrix insists on exact symmetry. */
function toMatrix(a: Float64Array, n: number, convert = (entry: number) => entry): Matrix {
  const matrix = mlMatrix().Matrix.zeros(n, n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = convert(a[i * n + j]);
      matrix.set(i, j, entry).set(j, i, entry);
    }
  }
  return matrix;
}

function eig(a: Float64Array, n: number): Eigendecomposition {
  const largest = largestEntry(a, n);
  const values = new Float64Array(n);
  const vectors = new Float64Array(n * n);
  if (n === 0) return { values, vectors };
  // Scaling by a power of two is exact. Dropping negligible entries keeps the QL shifts from overflowing.
  const unit = 2 ** Math.min(Math.max(Math.round(Math.log2(largest)), -1022), 1022);
  const scaled = toMatrix(a, n, (entry) => (Math.abs(entry / unit) < 1e-100 ? 0 : entry / unit));
  const { EigenvalueDecomposition } = mlMatrix();
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(scaled, { assumeSymmetric: true });
  for (let k = 0; k < n; k++) {
    values[k] = realEigenvalues[k] * unit;
    for (let i = 0; i < n; i++) vectors[k * n + i] = eigenvectorMatrix.get(i, k);
  }
  return { values, vectors };
}

function chol(a: Float64Array, n: number): CholeskyDecomposition | undefined {
  largestEntry(a, n);
  const { CholeskyDecomposition } = mlMatrix();
  const factor = new CholeskyDecomposition(toMatrix(a, n));
  for (let i = 0; i < n; i++) {
    if (!(factor.lowerTriangularMatrix.get(i, i) ** 2 > NOISE * Math.abs(a[i * n + i]))) return undefined;
  }
  return factor;
}

function solve(factor: CholeskyDecomposition, b: Float64Array): Float64Array {
  const n = factor.lowerTriangularMatrix.rows;
  if (b.length !== n) throw new RangeError(`The vector has ${b.length} entries, but the matrix has order ${n}.`);
  if (n === 0) return new Float64Array(0);
  return new Float64Array(factor.solve(mlMatrix().Matrix.columnVector(b)).getColumn(0));
}

/** Dense kernels in plain JavaScript, on `ml-matrix`. They run wherever JavaScript does. */
export const jsBackend: LinAlg = { name: "js", eig, chol, solve };
