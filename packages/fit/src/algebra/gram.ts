// The triangular factor of a tall matrix from the products of its columns. This takes a third of the time of QR, but
// squares the condition number, so it is offered only for columns that are far from dependent.
import { dot } from "@arcopt/core";

/** Each column must keep this share of its square after those before it are taken out. That leaves ten good digits. */
const INDEPENDENT = 1e-5;
/** Below this a sum of squares may have lost terms to underflow. */
const TINY = 1e-250;

/** Adds the products of more rows to the upper triangle of `gram`, which is square and flat by rows. */
export function addProducts(gram: Float64Array, columns: readonly Float64Array[]): void {
  const size = columns.length;
  // The column of a category's level is zero in most blocks of sorted data.
  const live = [...columns.keys()].filter((j) => columns[j].some((entry) => entry !== 0));
  for (const [p, j] of live.entries()) {
    let q = p;
    for (; q + 2 < live.length; q += 3) addThree(gram, j * size, columns[j], columns, live[q], live[q + 1], live[q + 2]);
    for (; q < live.length; q++) gram[j * size + live[q]] += dot(columns[j], columns[live[q]]);
  }
}

/** Three products with one column, which is then read only once. */
function addThree(
  gram: Float64Array,
  offset: number,
  column: Float64Array,
  columns: readonly Float64Array[],
  k: number,
  l: number,
  m: number,
): void {
  const [a, b, c] = [columns[k], columns[l], columns[m]];
  let first = 0;
  let second = 0;
  let third = 0;
  for (let i = 0; i < column.length; i++) {
    const entry = column[i];
    first += entry * a[i];
    second += entry * b[i];
    third += entry * c[i];
  }
  gram[offset + k] += first;
  gram[offset + l] += second;
  gram[offset + m] += third;
}

/**
 * Turns `gram` into the triangle that QR would give, by Cholesky's method, and says whether that is accurate. The last
 * column is the right-hand side, which may depend on the others. Its entry on the diagonal is not computed.
 */
export function factorIfSafe(gram: Float64Array, size: number): boolean {
  const squares = Array.from({ length: size }, (_, j) => gram[j * size + j]);
  for (let j = 0; j < size - 1; j++) {
    const pivot = gram[j * size + j];
    if (!(pivot > INDEPENDENT * squares[j] && pivot > TINY)) return false;
    const root = Math.sqrt(pivot);
    for (let k = j; k < size; k++) gram[j * size + k] /= root;
    for (let i = j + 1; i < size; i++) {
      const factor = gram[j * size + i];
      for (let k = i; k < size && factor !== 0; k++) gram[i * size + k] -= factor * gram[j * size + k];
    }
  }
  return true;
}
