/** Each column must keep this share of its square after those before it are taken out. That leaves ten good digits. */
const INDEPENDENT = 1e-5;
/** Below this a sum of squares may have lost terms to underflow. */
const TINY = 1e-250;

/**
 * The triangle that QR would give for a tall matrix, from the `products` of its columns, by Cholesky's method. That is
 * quicker, but squares the condition number, so it gives nothing unless the columns are far from dependent. The last
 * column is the right-hand side, which may depend on the others; its entry on the diagonal is not computed.
 */
export function triangleFrom(products: Float64Array, size: number): Float64Array | undefined {
  const triangle = products.slice();
  for (let j = 0; j < size - 1; j++) {
    const pivot = triangle[j * size + j];
    if (!(pivot > INDEPENDENT * products[j * size + j] && pivot > TINY)) return undefined;
    const root = Math.sqrt(pivot);
    triangle.fill(0, j * size, j * size + j);
    for (let k = j; k < size; k++) triangle[j * size + k] /= root;
    for (let i = j + 1; i < size; i++) {
      const factor = triangle[j * size + i];
      for (let k = i; k < size && factor !== 0; k++) triangle[i * size + k] -= factor * triangle[j * size + k];
    }
  }
  return triangle;
}
