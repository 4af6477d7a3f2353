// Reads what a constraint's callbacks return, with errors that name the constraint.
import { describe, isList, readMatrix, readNumber, readVector } from "@arcopt/core";
import { rowsOf } from "../subproblem/matrix.js";
import { vector } from "../subproblem/vectors.js";

/** A matrix whose triangles differ by this share of its largest entry was not meant to be symmetric. */
const ASYMMETRY = 0.01;

/** Reads one number or a list of them. `size` is how many there must be, if that is known yet. */
export function readValues(name: string, answer: unknown, size?: number): Float64Array {
  if (!isList(answer) && (size ?? 1) === 1) return Float64Array.of(readNumber(name, answer));
  const values = vector(size ?? (answer as ArrayLike<unknown>).length);
  if (answer === undefined) throw new TypeError(`${name} must give ${size} numbers, not undefined.`);
  readVector(name, answer, values);
  return values;
}

/** A forgotten `return` must not pass for a derivative of zero. `fills` is whether the callback takes `out`. */
export function checkAnswered(name: string, answer: unknown, fills: boolean): void {
  if (answer === undefined && !fills) throw new TypeError(`${name} returned nothing. It must return its matrix.`);
}

/** Reads an `m × n` matrix, nested or flat by rows, into `out`. */
export function readJacobian(name: string, answer: unknown, m: number, n: number, out: Float64Array): void {
  const shaped = answer as { rows?: number; to2DArray?(): unknown; to1DArray?(): unknown } | undefined;
  const matrix = shaped?.to2DArray?.() ?? shaped?.to1DArray?.() ?? answer;
  const nested = isList(matrix) && isList(matrix[0]);
  if (isList(matrix) && matrix.length !== (nested ? m : m * n)) {
    throw new RangeError(`${name} must give a ${m} × ${n} matrix, nested or flat by rows, not ${describe(matrix)}.`);
  }
  if (!nested) readVector(name, matrix, out);
  else for (const [i, row] of rowsOf(out, m, n).entries()) readVector(`Row ${i} of ${name}`, matrix[i] ?? null, row);
}

/** Reads an `n × n` matrix into `out`, and refuses one that is far from symmetric if `strict`. */
export function readHessian(name: string, answer: unknown, n: number, out: Float64Array, strict: boolean): void {
  readMatrix(name, answer, n, out);
  let [largest, asymmetry] = [0, 0];
  for (let i = 0; strict && i < n; i++) {
    for (let j = 0; j <= i; j++) {
      largest = Math.max(largest, Math.abs(out[i * n + j]));
      asymmetry = Math.max(asymmetry, Math.abs(out[i * n + j] - out[j * n + i]));
    }
  }
  if (asymmetry > ASYMMETRY * largest) {
    throw new RangeError(`${name} must give a symmetric matrix, with both triangles filled.`);
  }
}
