// Dense kernels on the blocks of a sparse factor. A block lies by columns, `stride` bytes apart, and each column ends
// in a spare entry. So a kernel can take rows in groups, and let those past the end fall on that entry.
import { at, entryOf, get, set } from "./memory";
import { addProduct, subtractProduct } from "./simd";

function subtractPair(first: usize, second: usize, amounts: v128): void {
  const pair = f64x2.sub(v128.load64_lane(second, v128.load64_zero(first), 1), amounts);
  v128.store64_lane(first, pair, 0);
  v128.store64_lane(second, pair, 1);
}

/** Subtracts four numbers from a column, at the first four offsets of `lines`. */
function subtractFour(column: usize, lines: usize, low: v128, high: v128): void {
  subtractPair(column + load<i32>(lines), column + load<i32>(lines, 4), low);
  subtractPair(column + load<i32>(lines, 8), column + load<i32>(lines, 12), high);
}

/** `updateBlock` for the four columns that belong to the first four rows. */
function updateFour(source: usize, stride: usize, depth: i32, height: i32, lines: usize, columns: usize): void {
  const end = source + depth * stride;
  for (let rows = source, last = at(source, height); rows < last; rows += 32, lines += 16) {
    let low0 = f64x2.splat(0);
    let low1 = low0;
    let low2 = low0;
    let low3 = low0;
    let high0 = low0;
    let high1 = low0;
    let high2 = low0;
    let high3 = low0;
    let a = rows;
    let b = source;
    // unroll 2
    while (b < end) {
      const low = v128.load(a);
      const high = v128.load(a, 16);
      const b0 = v128.load64_splat(b);
      low0 = addProduct(low0, b0, low);
      high0 = addProduct(high0, b0, high);
      const b1 = v128.load64_splat(b, 8);
      low1 = addProduct(low1, b1, low);
      high1 = addProduct(high1, b1, high);
      const b2 = v128.load64_splat(b, 16);
      low2 = addProduct(low2, b2, low);
      high2 = addProduct(high2, b2, high);
      const b3 = v128.load64_splat(b, 24);
      low3 = addProduct(low3, b3, low);
      high3 = addProduct(high3, b3, high);
      a += stride;
      b += stride;
    }
    inline.always(subtractFour(entryOf(columns, 0), lines, low0, high0));
    inline.always(subtractFour(entryOf(columns, 1), lines, low1, high1));
    inline.always(subtractFour(entryOf(columns, 2), lines, low2, high2));
    inline.always(subtractFour(entryOf(columns, 3), lines, low3, high3));
  }
}

/** The same for two columns. */
function updateTwo(source: usize, stride: usize, depth: i32, height: i32, lines: usize, columns: usize): void {
  const end = source + depth * stride;
  for (let rows = source, last = at(source, height); rows < last; rows += 32, lines += 16) {
    let low0 = f64x2.splat(0);
    let low1 = low0;
    let high0 = low0;
    let high1 = low0;
    for (let a = rows, b = source; b < end; a += stride, b += stride) {
      const low = v128.load(a);
      const high = v128.load(a, 16);
      const b0 = v128.load64_splat(b);
      low0 = addProduct(low0, b0, low);
      high0 = addProduct(high0, b0, high);
      const b1 = v128.load64_splat(b, 8);
      low1 = addProduct(low1, b1, low);
      high1 = addProduct(high1, b1, high);
    }
    inline.always(subtractFour(entryOf(columns, 0), lines, low0, high0));
    inline.always(subtractFour(entryOf(columns, 1), lines, low1, high1));
  }
}

/**
 * Subtracts `A·Bᵀ` from a block, where `A` is `height` rows of `depth` columns from `source`, and `B` is the first
 * `count` of those rows. Row `j` of `B` goes to the column at the address `columns[j]`, and row `i` of `A` to the offset
 * `lines[i]` in it. The next three lines, and the next column, take rubbish. So does the block above its diagonal.
 */
export function updateBlock(
  source: usize,
  stride: usize,
  depth: i32,
  height: i32,
  count: i32,
  lines: usize,
  columns: usize,
): void {
  let j = 0;
  for (; j + 2 < count; j += 4) updateFour(at(source, j), stride, depth, height - j, lines + 4 * j, columns + 4 * j);
  if (j < count) updateTwo(at(source, j), stride, depth, height - j, lines + 4 * j, columns + 4 * j);
}

/**
 * Finishes a column, from its diagonal entry down, which still lacks the updates of the `depth` columns before it. It
 * says whether the pivot is positive, and leaves the reciprocal of its root on the diagonal.
 */
export function finishColumn(diagonal: usize, stride: usize, depth: i32, height: i32, shift: f64): bool {
  const first = diagonal - depth * stride;
  let pivot = get(diagonal, 0) + shift;
  for (let b = first; b < diagonal; b += stride) pivot -= get(b, 0) * get(b, 0);
  if (!(pivot > 0 && pivot < Infinity)) return false;
  const inverse = 1 / sqrt(pivot);
  set(diagonal, 0, inverse);
  const factor = f64x2.splat(inverse);
  for (let i = 1; i < height; i += 2) {
    let pair = v128.load(at(diagonal, i));
    for (let b = first; b < diagonal; b += stride)
      pair = subtractProduct(pair, v128.load64_splat(b), v128.load(at(b, i)));
    v128.store(at(diagonal, i), f64x2.mul(pair, factor));
  }
  // The substitutions read the spare entry.
  set(diagonal, height, 0);
  return true;
}
