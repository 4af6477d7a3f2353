// Reads what callbacks return, with errors that name the callback.
import { scaled } from "../algebra/vector.js";
import { describe, isList } from "./validate.js";

function refuse(name: string, expected: string, answer: unknown): never {
  if (typeof (answer as PromiseLike<unknown> | undefined)?.then === "function") {
    throw new TypeError(`${name} returned a promise. Use minimizeAsync for asynchronous callbacks.`);
  }
  const Kind = isList(answer) && name !== "f" ? RangeError : TypeError;
  throw new Kind(`${name} must give ${expected}, not ${describe(answer)}.`);
}

export function readNumber(name: string, answer: unknown): number {
  return typeof answer === "number" ? answer : refuse(name, "a number", answer);
}

function copyNumbers(name: string, list: ArrayLike<unknown>, out: Float64Array, offset: number): void {
  if (list instanceof Float64Array) out.set(list, offset);
  else for (let i = 0; i < list.length; i++) out[offset + i] = readNumber(name, list[i]);
}

/** `undefined` means that `out` is already filled. */
export function readVector(name: string, answer: unknown, out: Float64Array): void {
  if (answer === undefined || answer === out) return;
  if (!isList(answer) || answer.length !== out.length) refuse(name, `${out.length} numbers`, answer);
  copyNumbers(name, answer, out, 0);
}

/** Reads an `n × n` matrix in any of the forms of `MatrixLike`. */
export function readMatrix(name: string, answer: unknown, n: number, out: Float64Array): void {
  const matrix = (answer as { to1DArray?(): unknown } | undefined)?.to1DArray?.() ?? answer;
  if (!isList(matrix) || !isList(matrix[0])) {
    readVector(name, matrix, out);
    return;
  }
  if (matrix.length !== n) refuse(name, `${n} rows`, matrix);
  for (let i = 0; i < n; i++) {
    const row = matrix[i];
    if (!isList(row) || row.length !== n) refuse(name, `${n} numbers in row ${i}`, row);
    copyNumbers(name, row, out, i * n);
  }
}

/** Checks the shape and the indices of a sparse lower triangle, and copies its values times `sign`. */
export function readSparse(answer: unknown, n: number, sign: number) {
  const { rows, columns, values } = (answer ?? {}) as Record<string, ArrayLike<number>>;
  if (![rows, columns, values].every((list) => isList(list) && list.length === rows.length)) {
    refuse("sparseHessian", "{ rows, columns, values }, three arrays of one length", answer);
  }
  const k = firstOutsideTriangle(rows, columns, n);
  if (k >= 0) {
    throw new RangeError(
      `sparseHessian: entry ${k} is at row ${rows[k]}, column ${columns[k]}, outside the 0-based lower triangle of ${n} variables.`,
    );
  }
  const copy = new Float64Array(values.length);
  copyNumbers("sparseHessian", values, copy, 0);
  return { rows, columns, values: sign < 0 ? scaled(-1, copy, copy) : copy };
}

/** The first entry whose indices are not whole numbers in the lower triangle, or −1. */
function firstOutsideTriangle(rows: ArrayLike<number>, columns: ArrayLike<number>, n: number): number {
  for (let k = 0; k < rows.length; k++) {
    const i = rows[k];
    const j = columns[k];
    if (!(Number.isInteger(i) && Number.isInteger(j) && j >= 0 && j <= i && i < n)) return k;
  }
  return -1;
}
