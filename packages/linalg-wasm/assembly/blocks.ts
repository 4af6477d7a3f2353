// Dense kernels on the blocks of a sparse factor. A block lies by rows, with no padding.
import { at, entryOf, get, set } from "./memory";
import { addProduct, sum, sums } from "./simd";

/** Where `multiplyRows` leaves its 4 × 2 result, by rows. */
const SUMS: usize = memory.data(64, 16);
/** In a narrower block, plain loops are quicker than `multiplyRows`. */
const NARROW = 3;

/** `xᵀy`, for a few entries. */
export function shortDot(x: usize, y: usize, count: i32): f64 {
  const total = count & 1 ? get(x, count - 1) * get(y, count - 1) : 0;
  if (count < 2) return total;
  let pairs = f64x2.splat(0);
  for (const end = at(x, count & ~1); x < end; x += 16, y += 16) pairs = addProduct(pairs, v128.load(x), v128.load(y));
  return total + sum(pairs);
}

/** The inner products of four rows from `a` with two rows from `b`, over `depth` columns of a block `width` wide. */
function multiplyRows(a: usize, b: usize, width: i32, depth: i32): void {
  const stride = at(0, width);
  let left0 = f64x2.splat(0);
  let left1 = left0;
  let left2 = left0;
  let left3 = left0;
  let right0 = left0;
  let right1 = left0;
  let right2 = left0;
  let right3 = left0;
  let c = a + 2 * stride;
  const end = at(a, depth & ~1);
  // unroll 4
  while (a < end) {
    const left = v128.load(b);
    const right = v128.load(b + stride);
    const a0 = v128.load(a);
    left0 = addProduct(left0, a0, left);
    right0 = addProduct(right0, a0, right);
    const a1 = v128.load(a + stride);
    left1 = addProduct(left1, a1, left);
    right1 = addProduct(right1, a1, right);
    const a2 = v128.load(c);
    left2 = addProduct(left2, a2, left);
    right2 = addProduct(right2, a2, right);
    const a3 = v128.load(c + stride);
    left3 = addProduct(left3, a3, left);
    right3 = addProduct(right3, a3, right);
    a += 16;
    b += 16;
    c += 16;
  }
  left0 = sums(left0, right0);
  left1 = sums(left1, right1);
  left2 = sums(left2, right2);
  left3 = sums(left3, right3);
  if (depth & 1) {
    const last = f64x2.replace_lane(v128.load64_splat(b), 1, load<f64>(b + stride));
    left0 = addProduct(left0, v128.load64_splat(a), last);
    left1 = addProduct(left1, v128.load64_splat(a + stride), last);
    left2 = addProduct(left2, v128.load64_splat(c), last);
    left3 = addProduct(left3, v128.load64_splat(c + stride), last);
  }
  v128.store(SUMS, left0);
  v128.store(SUMS, left1, 16);
  v128.store(SUMS, left2, 32);
  v128.store(SUMS, left3, 48);
}

function subtract(address: usize, amount: f64): void {
  store<f64>(address, load<f64>(address) - amount);
}

/**
 * Subtracts `A·Bᵀ` from a later block, where `A` is `height` rows from `source` and `B` is the first `count` of them.
 * Row `i` of `A` goes to the address `lines[i]`, and row `j` of `B` to the offset `columns[j]` from there. What falls
 * above the diagonal is skipped or left as rubbish.
 */
export function updateBlock(source: usize, width: i32, height: i32, count: i32, lines: usize, columns: usize): void {
  let i = 0;
  for (; width >= NARROW && i + 4 <= height; i += 4) {
    const line0 = entryOf(lines, i);
    const line1 = entryOf(lines, i + 1);
    const line2 = entryOf(lines, i + 2);
    const line3 = entryOf(lines, i + 3);
    const last = min(count, i + 4);
    for (let j = 0; j < last; j++) {
      if (!(j & 1)) multiplyRows(at(source, i * width), at(source, j * width), width, width);
      const column = entryOf(columns, j);
      const products = at(SUMS, j & 1);
      subtract(line0 + column, load<f64>(products));
      subtract(line1 + column, load<f64>(products, 16));
      subtract(line2 + column, load<f64>(products, 32));
      subtract(line3 + column, load<f64>(products, 48));
    }
  }
  for (; i < height; i++) {
    const line = entryOf(lines, i);
    const row = at(source, i * width);
    for (let j = 0, last = min(count, i + 1); j < last; j++) {
      subtract(line + entryOf(columns, j), shortDot(row, at(source, j * width), width));
    }
  }
}

/** Solves for the first `count` entries of a row, against the finished rows at the top of its block. */
function eliminateRow(row: usize, top: usize, width: i32, count: i32): void {
  for (let j = 0; j < count; j++, top = at(top, width))
    set(row, j, (get(row, j) - shortDot(row, top, j)) * get(top, j));
}

/** `eliminateRow` for four whole rows, two columns at a time. */
function eliminateFourRows(rows: usize, top: usize, width: i32): void {
  for (let j = 0; j < width; j += 2, top = at(top, 2 * width)) {
    multiplyRows(rows, top, width, j);
    for (let i = 0, entry = at(rows, j); i < 4; i++, entry = at(entry, width)) {
      const first = (get(entry, 0) - get(SUMS, 2 * i)) * get(top, j);
      set(entry, 0, first);
      if (j + 1 === width) continue;
      set(entry, 1, (get(entry, 1) - get(SUMS, 2 * i + 1) - first * get(top, width + j)) * get(top, width + j + 1));
    }
  }
}

/** Factorizes a block in place, and says whether its pivots are positive. The diagonal gets their reciprocals. */
export function factorBlock(block: usize, width: i32, height: i32, shift: f64): bool {
  let i = 0;
  for (; i < width; i++) {
    const row = at(block, i * width);
    eliminateRow(row, block, width, i);
    const pivot = get(row, i) + shift - shortDot(row, row, i);
    if (!(pivot > 0 && pivot < Infinity)) return false;
    set(row, i, 1 / sqrt(pivot));
  }
  for (; width >= NARROW && i + 4 <= height; i += 4) eliminateFourRows(at(block, i * width), block, width);
  for (; i < height; i++) eliminateRow(at(block, i * width), block, width, width);
  return true;
}
