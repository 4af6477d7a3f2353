// The storage formats of a symmetric matrix, each turned into the coordinates that `sparseHessian` returns.
import { checkOptions, checkValue, describe, is, isList, type Rule } from "@arcopt/core";

/** Where the entries of a lower triangle are, 0-based, in the order of their values. */
export interface SparsePattern {
  readonly rows: ArrayLike<number>;
  readonly columns: ArrayLike<number>;
}

export interface FormatOptions {
  /** The index of the first row, column and entry. Default 0. */
  base?: 0 | 1;
}

const BASE: Rule = { type: "number", expected: "0 or 1", test: (value: number) => value === 0 || value === 1 };

function checkSize(owner: string, n: number): void {
  checkValue(`${owner}: n`, n, is.positiveCount);
  if (n >= 2 ** 31) throw new RangeError(`${owner}: n must be below 2³¹, not ${n}.`);
}

function baseOf(owner: string, options: FormatOptions): number {
  return checkOptions(owner, options, { base: BASE }).base ?? 0;
}

function checkList(owner: string, name: string, list: unknown): void {
  if (!isList(list)) throw new TypeError(`${owner}: ${name} must be an array of indices, not ${describe(list)}.`);
}

/** Checks coordinates and copies them, 0-based. An error names the entry as the caller counts it. */
export function readPattern(owner: string, n: number, { rows, columns }: SparsePattern, base = 0): SparsePattern {
  checkList(owner, "rows", rows);
  checkList(owner, "columns", columns);
  if (rows.length !== columns.length) {
    throw new RangeError(`${owner}: there are ${rows.length} rows but ${columns.length} columns.`);
  }
  const pattern = { rows: new Int32Array(rows.length), columns: new Int32Array(rows.length) };
  const k = copyIndices(rows, columns, n, base, pattern.rows, pattern.columns);
  if (k < 0) return pattern;
  const place = `entry ${k + base} is at row ${describe(rows[k])}, column ${describe(columns[k])}`;
  throw new RangeError(`${owner}: ${place}, outside the ${base}-based lower triangle of ${n} variables.`);
}

/** Stops at the first entry outside the lower triangle and returns its place, or else −1. */
function copyIndices(
  rows: ArrayLike<number>,
  columns: ArrayLike<number>,
  n: number,
  base: number,
  rowsOut: Int32Array,
  columnsOut: Int32Array,
): number {
  for (let k = 0; k < rows.length; k++) {
    const i = rows[k];
    const j = columns[k];
    if (!(Number.isInteger(i) && Number.isInteger(j) && j >= base && j <= i && i < n + base)) return k;
    rowsOut[k] = i - base;
    columnsOut[k] = j - base;
  }
  return -1;
}

/** Coordinate storage: entry `k` is at `rows[k]`, `columns[k]`. */
export function coordinatePattern(
  n: number,
  rows: ArrayLike<number>,
  columns: ArrayLike<number>,
  options: FormatOptions = {},
): SparsePattern {
  const owner = "coordinatePattern";
  checkSize(owner, n);
  return readPattern(owner, n, { rows, columns }, baseOf(owner, options));
}

/** Row-wise storage: row `i` holds the entries from `pointers[i]` up to, but without, `pointers[i + 1]`. */
export function rowWisePattern(
  n: number,
  pointers: ArrayLike<number>,
  columns: ArrayLike<number>,
  options: FormatOptions = {},
): SparsePattern {
  const owner = "rowWisePattern";
  checkSize(owner, n);
  const base = baseOf(owner, options);
  checkList(owner, "pointers", pointers);
  checkList(owner, "columns", columns);
  if (pointers.length !== n + 1) {
    throw new RangeError(`${owner}: pointers must have ${n + 1} entries, not ${pointers.length}.`);
  }
  const rows = new Int32Array(columns.length);
  const end = columns.length + base;
  for (let i = 0; i <= n; i++) {
    const least = i === n ? end : i === 0 ? base : pointers[i - 1];
    const most = i === 0 ? base : end;
    if (!(Number.isInteger(pointers[i]) && pointers[i] >= least && pointers[i] <= most)) {
      const expected = least === most ? least : `a whole number from ${least} to ${most}`;
      throw new RangeError(`${owner}: pointers[${i}] must be ${expected}, not ${describe(pointers[i])}.`);
    }
    if (i > 0) rows.fill(i - 1 + base, pointers[i - 1] - base, pointers[i] - base);
  }
  return readPattern(owner, n, { rows, columns }, base);
}

/** Packed storage: the whole lower triangle by rows, with entry `(i, j)` at `i(i + 1)/2 + j`. */
export function packedPattern(n: number): SparsePattern {
  checkSize("packedPattern", n);
  const count = (n * (n + 1)) / 2;
  if (count >= 2 ** 31) throw new RangeError(`packedPattern: ${n} variables are too many for a full triangle.`);
  const rows = new Int32Array(count);
  const columns = new Int32Array(count);
  for (let i = 0, k = 0; i < n; i++) {
    for (let j = 0; j <= i; j++, k++) {
      rows[k] = i;
      columns[k] = j;
    }
  }
  return { rows, columns };
}
