import { maxNorm, scaled } from "@arcopt/core";
import type { Basis } from "./basis.js";
import { congruence } from "./congruence.js";
import { addRows, type Rows, rowsOf } from "./matrix.js";

/**
 * Factorizes `A + E = UUᵀ` in place, from the last row upwards, so that row `i` ends with row `i` of the upper triangle
 * `U`. The diagonal `E` is Gill and Murray's: zero if `A` is safely positive definite, and bounded otherwise.
 */
function factorize(a: Rows, floor: number): void {
  const n = a.length;
  let bound = floor;
  for (let i = 0; i < n; i++) bound = Math.max(bound, Math.abs(a[i][i]), maxNorm(a[i]) / n);
  for (let j = n - 1; j >= 0; j--) {
    const pivotRow = a[j];
    let largest = 0;
    for (let i = 0; i <= j; i++) {
      const row = a[i];
      let rest = row[j];
      for (let k = j + 1; k < n; k++) rest -= row[k] * pivotRow[k];
      row[j] = rest;
      if (i < j) largest = Math.max(largest, Math.abs(rest));
    }
    const pivot = Math.sqrt(Math.max(Math.abs(pivotRow[j]), largest * (largest / bound), floor));
    for (let i = 0; i < j; i++) a[i][j] /= pivot;
    pivotRow[j] = pivot;
  }
}

/**
 * Turns a Euclidean basis into one that is orthonormal in a positive definite stand-in for `H + shift·I`. The face is
 * factorized first, so the stand-in differs from the matrix mainly across the held limits, where curvature does not
 * affect the step. No curvature is less than `floor`.
 */
export function convexify(basis: Basis, hessian: Rows, shift: number, floor: number): Basis {
  const { n, vectors, triangle, held } = basis;
  const factor = rowsOf(congruence(hessian, vectors), n, n);
  for (let i = 0; i < n; i++) factor[i][i] += shift;
  factorize(factor, floor);
  for (let i = n - 1; i >= 0; i--) {
    const row = factor[i];
    for (let j = i; j < held.length; j++) {
      const column = triangle[j];
      let rest = column[i];
      for (let k = i + 1; k <= j; k++) rest -= row[k] * column[k];
      column[i] = rest / row[i];
    }
    addRows(vectors[i], vectors, scaled(-1, row, row), i + 1);
    scaled(-1 / row[i], vectors[i], vectors[i]);
  }
  return basis;
}
