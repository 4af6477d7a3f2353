import { dot } from "@arcopt/core";

/**
 * Folds more rows into the triangular factor of a QR decomposition, by Householder reflections. A tall matrix is thus
 * factorized a block at a time, in cache, and is never stored.
 *
 * `triangle` is square and flat by rows. The new rows come as `columns`, which are destroyed.
 */
export function absorbRows(triangle: Float64Array, columns: readonly Float64Array[]): void {
  const size = columns.length;
  // The products of the column that is reflected next with itself and with those after it.
  const products = columns.map((column) => dot(columns[0], column));
  for (let j = 0; j < size; j++) {
    const diagonal = triangle[j * size + j];
    const isDone = products[j] === 0;
    const norm = isDone ? diagonal : (diagonal > 0 ? -1 : 1) * Math.sqrt(diagonal * diagonal + products[j]);
    const head = diagonal - norm;
    triangle[j * size + j] = norm;
    for (let k = j + 1; k < size; k++) {
      const factor = isDone ? 0 : (triangle[j * size + k] + products[k] / head) / norm;
      triangle[j * size + k] += factor * head;
      products[k] = addAndDot(columns[k], factor, columns[j], columns[j + 1]);
    }
  }
}

/** Adds `factor·v` to `target`, and in the same pass takes its product with `next`, which may be `target` itself. */
function addAndDot(target: Float64Array, factor: number, v: Float64Array, next: Float64Array): number {
  let even = 0;
  let odd = 0;
  let i = 0;
  for (const end = target.length - 1; i < end; i += 2) {
    const first = target[i] + factor * v[i];
    const second = target[i + 1] + factor * v[i + 1];
    target[i] = first;
    target[i + 1] = second;
    even += first * next[i];
    odd += second * next[i + 1];
  }
  if (i === target.length) return even + odd;
  target[i] += factor * v[i];
  return even + odd + target[i] * next[i];
}
