/**
 * Folds more rows into the triangular factor of a QR decomposition, by Householder reflections. A tall matrix is thus
 * factorized a block at a time, in cache, and is never stored.
 *
 * `triangle` is square and flat by rows. `block` holds `count` rows by columns that start `stride` apart, and is destroyed.
 */
export function absorbRows(
  triangle: Float64Array,
  size: number,
  block: Float64Array,
  stride: number,
  count: number,
): void {
  for (let j = 0; j < size; j++) {
    const v = j * stride;
    const squares = dot(block, v, v, count);
    if (squares === 0) continue;
    const diagonal = triangle[j * size + j];
    const norm = (diagonal > 0 ? -1 : 1) * Math.sqrt(diagonal * diagonal + squares);
    const head = diagonal - norm;
    triangle[j * size + j] = norm;
    for (let k = j + 1; k < size; k++) {
      const column = k * stride;
      const factor = (triangle[j * size + k] + dot(block, v, column, count) / head) / norm;
      triangle[j * size + k] += factor * head;
      for (let i = 0; i < count; i++) block[column + i] += factor * block[v + i];
    }
  }
}

/** Two running sums, so that each addition need not wait for the last. */
function dot(block: Float64Array, a: number, b: number, count: number): number {
  let even = 0;
  let odd = 0;
  let i = 1;
  for (; i < count; i += 2) {
    even += block[a + i - 1] * block[b + i - 1];
    odd += block[a + i] * block[b + i];
  }
  return even + odd + (i === count ? block[a + i - 1] * block[b + i - 1] : 0);
}
