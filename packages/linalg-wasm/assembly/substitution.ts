// Triangular solves with one panel of a sparse factor, whose block is laid out as in `blocks.ts`. `own` is the part of
// `x` that belongs to the panel's columns, and `rows` lists the panel's rows.
import { at, entryOf, get, set } from "./memory";
import { addProduct, sum } from "./simd";

function subtractAtRows(x: usize, rows: usize, amounts: v128): void {
  const first = at(x, load<i32>(rows));
  store<f64>(first, load<f64>(first) - f64x2.extract_lane(amounts, 0));
  const second = at(x, load<i32>(rows, 4));
  store<f64>(second, load<f64>(second) - f64x2.extract_lane(amounts, 1));
}

export function substituteForward(block: usize, width: i32, height: i32, rows: usize, x: usize, own: usize): void {
  const stride = at(0, height + 1);
  for (let j = 0, column = block; j < width; j++, column += stride) {
    const known = get(own, j) * get(column, j);
    set(own, j, known);
    for (let i = j + 1; i < width; i++) set(own, i, get(own, i) - known * get(column, i));
  }
  const end = at(own, width);
  for (let i = width; i < height; i += 4) {
    let low = f64x2.splat(0);
    let high = low;
    for (let a = at(block, i), b = own; b < end; a += stride, b += 8) {
      const known = v128.load64_splat(b);
      low = addProduct(low, known, v128.load(a));
      high = addProduct(high, known, v128.load(a, 16));
    }
    // An odd row is paired with the spare zeros, which change nothing in the row that follows in the list.
    inline.always(subtractAtRows(x, rows + 4 * i, low));
    if (i + 2 < height) inline.always(subtractAtRows(x, rows + 4 * i + 8, high));
  }
}

/** `below` is room for the entries of `x` in the rows below the panel's own. */
export function substituteBackward(
  block: usize,
  width: i32,
  height: i32,
  rows: usize,
  x: usize,
  own: usize,
  below: usize,
): void {
  const stride = at(0, height + 1);
  let end = below;
  for (let i = width; i < height; i += 2, end += 16) {
    v128.store(end, v128.load64_lane(at(x, entryOf(rows, i + 1)), v128.load64_zero(at(x, entryOf(rows, i))), 1));
  }
  for (let j = width - 1, column = block + j * stride; j >= 0; j--, column -= stride) {
    let even = f64x2.splat(0);
    let odd = even;
    let a = at(column, width);
    let b = below;
    for (; b + 16 < end; a += 32, b += 32) {
      even = addProduct(even, v128.load(a), v128.load(b));
      odd = addProduct(odd, v128.load(a, 16), v128.load(b, 16));
    }
    if (b < end) even = addProduct(even, v128.load(a), v128.load(b));
    let rest = get(own, j) - sum(f64x2.add(even, odd));
    for (let i = width - 1; i > j; i--) rest -= get(column, i) * get(own, i);
    set(own, j, rest * get(column, j));
  }
}
