import { DIVIDE_VECTORS, diagonalize, sortIndices } from "./divide";
import { blockReflectors, liftPanel, tridiagonalize } from "./householder";
import { at, get, getIndex, padded, set } from "./memory";
import { interleaveTwo } from "./panels";

/** How many numbers `eig` needs at `out`, for its result and as scratch. */
export function eigSpace(n: i32): f64 {
  const m = padded(n) as f64;
  return 2 * m * m + (m * (m + 4)) / 2 + (2 + DIVIDE_VECTORS) * m;
}

/** Destroys `a`; writes the ascending eigenvalues to `values`, and the eigenvectors to `out` as `n` rows of `n`. */
export function eig(a: usize, n: i32, values: usize, out: usize): void {
  const m = padded(n);
  const unsorted = at(out, m * m);
  const blocks = at(unsorted, m * m);
  const diagonal = at(blocks, (m >> 1) * (m + 4));
  const offDiagonal = at(diagonal, m);
  const scratch = at(offDiagonal, m);
  const unit = tridiagonalize(a, n, diagonal, offDiagonal, scratch);
  diagonalize(diagonal, offDiagonal, n, unsorted, out, scratch);

  const order = scratch;
  const grams = at(order, m);
  const panel = at(grams, 4 * m);
  sortIndices(diagonal, 0, n, order);
  blockReflectors(a, n, blocks, grams);
  for (let k = 0; k < n; k += 4) {
    for (let i = 0; i < 4; i += 2) {
      // The last vector fills any lanes that are left over.
      const first = getIndex(order, min(k + i, n - 1));
      const second = getIndex(order, min(k + i + 1, n - 1));
      interleaveTwo(at(unsorted, first * m), at(unsorted, second * m), m, at(panel, i));
    }
    liftPanel(blocks, grams, n, panel);
    for (let i = k; i < min(k + 4, n); i++) {
      set(values, i, get(diagonal, getIndex(order, i)) * unit);
      for (let j = 0; j < n; j++) set(out, i * n + j, get(panel, 4 * j + i - k));
    }
  }
}
