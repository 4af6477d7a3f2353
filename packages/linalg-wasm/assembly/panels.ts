import { at } from "./memory";
import { addProduct, firstLanes, secondLanes } from "./simd";

/** Where `multiplyPanels` leaves its 4 × 4 result. */
export const TILE: usize = memory.data(128, 16);

/** `TILE[4i + j] = Σₖ a[4k + i]·b[4k + j]` for two interleaved panels: the inner kernel of every O(n³) product. */
export function multiplyPanels(a: usize, b: usize, columns: i32): void {
  let low0 = f64x2.splat(0);
  let low1 = low0;
  let low2 = low0;
  let low3 = low0;
  let high0 = low0;
  let high1 = low0;
  let high2 = low0;
  let high3 = low0;
  const end = at(a, 4 * columns);
  // unroll 16
  while (a < end) {
    const low = v128.load(b);
    const high = v128.load(b, 16);
    const a0 = v128.load64_splat(a);
    low0 = addProduct(low0, a0, low);
    high0 = addProduct(high0, a0, high);
    const a1 = v128.load64_splat(a, 8);
    low1 = addProduct(low1, a1, low);
    high1 = addProduct(high1, a1, high);
    const a2 = v128.load64_splat(a, 16);
    low2 = addProduct(low2, a2, low);
    high2 = addProduct(high2, a2, high);
    const a3 = v128.load64_splat(a, 24);
    low3 = addProduct(low3, a3, low);
    high3 = addProduct(high3, a3, high);
    a += 32;
    b += 32;
  }
  v128.store(TILE, low0);
  v128.store(TILE, high0, 16);
  v128.store(TILE, low1, 32);
  v128.store(TILE, high1, 48);
  v128.store(TILE, low2, 64);
  v128.store(TILE, high2, 80);
  v128.store(TILE, low3, 96);
  v128.store(TILE, high3, 112);
}

/** Copies two rows of even length into neighbouring lanes of an interleaved panel. */
export function interleaveTwo(first: usize, second: usize, length: i32, out: usize): void {
  for (let j = 0; j < length; j += 2, out += 64) {
    const upper = v128.load(at(first, j));
    const lower = v128.load(at(second, j));
    v128.store(out, firstLanes(upper, lower));
    v128.store(out, secondLanes(upper, lower), 32);
  }
}

/** Copies a panel that lies by rows into an interleaved one. */
export function interleave(rows: usize, length: i32, out: usize): void {
  interleaveTwo(rows, at(rows, length), length, out);
  interleaveTwo(at(rows, 2 * length), at(rows, 3 * length), length, at(out, 2));
}
