// Kernels on the leading `n` rows of a symmetric matrix whose panels lie by rows.
import { at, clear, padded, panelOf } from "./memory";
import { addProduct, subtractAt, sums } from "./simd";

/** `y = Ax`. Each entry below the diagonal is read once, and serves its row and its column. */
export function multiply(a: usize, n: i32, x: usize, y: usize): void {
  clear(x, n, padded(n));
  for (let top = 0; top < n; top += 4) {
    const row0 = panelOf(a, top);
    const row1 = at(row0, top + 4);
    const row2 = at(row1, top + 4);
    const row3 = at(row2, top + 4);
    const x0 = v128.load64_splat(at(x, top));
    const x1 = v128.load64_splat(at(x, top), 8);
    const x2 = v128.load64_splat(at(x, top), 16);
    const x3 = v128.load64_splat(at(x, top), 24);
    let y0 = f64x2.splat(0);
    let y1 = y0;
    let y2 = y0;
    let y3 = y0;
    // The diagonal tile is stored whole, so it needs no mirror image: what the loop adds for it is overwritten.
    const end = at(0, top + 4);
    let j: usize = 0;
    // unroll 4
    while (j < end) {
      const xs = v128.load(x + j);
      const a0 = v128.load(row0 + j);
      const a1 = v128.load(row1 + j);
      const a2 = v128.load(row2 + j);
      const a3 = v128.load(row3 + j);
      y0 = addProduct(y0, a0, xs);
      y1 = addProduct(y1, a1, xs);
      y2 = addProduct(y2, a2, xs);
      y3 = addProduct(y3, a3, xs);
      const mirrored = addProduct(addProduct(addProduct(f64x2.mul(a0, x0), a1, x1), a2, x2), a3, x3);
      v128.store(y + j, f64x2.add(v128.load(y + j), mirrored));
      j += 16;
    }
    v128.store(at(y, top), sums(y0, y1));
    v128.store(at(y, top), sums(y2, y3), 16);
  }
}

/** `A −= uwᵀ + wuᵀ`, for vectors padded with zeros. */
export function subtractRankTwo(a: usize, n: i32, u: usize, w: usize): void {
  for (let top = 0; top < n; top += 4) {
    const row0 = panelOf(a, top);
    const row1 = at(row0, top + 4);
    const row2 = at(row1, top + 4);
    const row3 = at(row2, top + 4);
    const u0 = v128.load64_splat(at(u, top));
    const u1 = v128.load64_splat(at(u, top), 8);
    const u2 = v128.load64_splat(at(u, top), 16);
    const u3 = v128.load64_splat(at(u, top), 24);
    const w0 = v128.load64_splat(at(w, top));
    const w1 = v128.load64_splat(at(w, top), 8);
    const w2 = v128.load64_splat(at(w, top), 16);
    const w3 = v128.load64_splat(at(w, top), 24);
    for (let j: usize = 0, end = at(0, top + 4); j < end; j += 16) {
      const us = v128.load(u + j);
      const ws = v128.load(w + j);
      subtractAt(row0 + j, addProduct(f64x2.mul(u0, ws), w0, us));
      subtractAt(row1 + j, addProduct(f64x2.mul(u1, ws), w1, us));
      subtractAt(row2 + j, addProduct(f64x2.mul(u2, ws), w2, us));
      subtractAt(row3 + j, addProduct(f64x2.mul(u3, ws), w3, us));
    }
  }
}
