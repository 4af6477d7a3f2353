// The factor L lies in interleaved panels, which the inner kernel reads as they are. Its diagonal holds reciprocals.
import { at, clear, get, padded, panelOf, set } from "./memory";
import { interleave, multiplyPanels, TILE } from "./panels";
import { addProduct, subtractProduct, sums } from "./simd";

/** A pivot no larger than this fraction of its diagonal entry is rounding error. */
const NOISE: f64 = 4 * f64.EPSILON;

/** Two rows of `tile = (tile − product)·D⁻ᵀ`, where `D` is a finished diagonal tile. */
function eliminate(tile: usize, product: usize, d: usize): void {
  let x0 = f64x2.sub(v128.load(tile), v128.load(product));
  let x1 = f64x2.sub(v128.load(tile, 32), v128.load(product, 32));
  let x2 = f64x2.sub(v128.load(tile, 64), v128.load(product, 64));
  let x3 = f64x2.sub(v128.load(tile, 96), v128.load(product, 96));
  x0 = f64x2.mul(x0, v128.load64_splat(d));
  x1 = subtractProduct(x1, x0, v128.load64_splat(d, 8));
  x2 = subtractProduct(x2, x0, v128.load64_splat(d, 16));
  x3 = subtractProduct(x3, x0, v128.load64_splat(d, 24));
  x1 = f64x2.mul(x1, v128.load64_splat(d, 40));
  x2 = subtractProduct(x2, x1, v128.load64_splat(d, 48));
  x3 = subtractProduct(x3, x1, v128.load64_splat(d, 56));
  x2 = f64x2.mul(x2, v128.load64_splat(d, 80));
  x3 = subtractProduct(x3, x2, v128.load64_splat(d, 88));
  x3 = f64x2.mul(x3, v128.load64_splat(d, 120));
  v128.store(tile, x0);
  v128.store(tile, x1, 32);
  v128.store(tile, x2, 64);
  v128.store(tile, x3, 96);
}

/** Factorizes the leading `size` rows of `tile + shift·I − TILE` in place. */
function factorizeTile(tile: usize, size: i32, shift: f64): bool {
  for (let j = 0; j < size; j++) {
    const entry = get(tile, 5 * j) + shift;
    const pivot = entry - get(TILE, 5 * j);
    if (!(pivot > NOISE * abs(entry))) return false;
    const reciprocal = 1 / sqrt(pivot);
    set(tile, 5 * j, reciprocal);
    for (let i = j + 1; i < size; i++) {
      const l = (get(tile, 4 * j + i) - get(TILE, 4 * j + i)) * reciprocal;
      set(tile, 4 * j + i, l);
      for (let k = j + 1; k <= i; k++) set(TILE, 4 * k + i, get(TILE, 4 * k + i) + l * get(tile, 4 * j + k));
    }
  }
  return true;
}

/** `LLᵀ = A + shift·I`, a panel at a time, so that it stops at the first leading block that is not definite. */
export function cholesky(a: usize, n: i32, shift: f64, factor: usize): bool {
  for (let top = 0; top < n; top += 4) {
    const panel = panelOf(factor, top);
    interleave(panelOf(a, top), top + 4, panel);
    for (let left = 0; left < top; left += 4) {
      const above = panelOf(factor, left);
      multiplyPanels(above, panel, left);
      eliminate(at(panel, 4 * left), TILE, at(above, 4 * left));
      eliminate(at(panel, 4 * left + 2), at(TILE, 2), at(above, 4 * left));
    }
    multiplyPanels(panel, panel, top);
    if (!factorizeTile(at(panel, 4 * top), min(4, n - top), shift)) return false;
  }
  return true;
}

/** `x = L⁻¹x` */
function solveForward(factor: usize, n: i32, x: usize): void {
  for (let top = 0; top < n; top += 4) {
    const part = at(x, top);
    let column = panelOf(factor, top);
    let low = v128.load(part);
    let high = v128.load(part, 16);
    for (let known = x; known < part; known += 16, column += 64) {
      const x0 = v128.load64_splat(known);
      const x1 = v128.load64_splat(known, 8);
      low = f64x2.sub(low, addProduct(f64x2.mul(v128.load(column), x0), v128.load(column, 32), x1));
      high = f64x2.sub(high, addProduct(f64x2.mul(v128.load(column, 16), x0), v128.load(column, 48), x1));
    }
    v128.store(part, low);
    v128.store(part, high, 16);
    for (let i = 0; i < min(4, n - top); i++) {
      let rest = get(part, i);
      for (let j = 0; j < i; j++) rest -= get(column, 4 * j + i) * get(part, j);
      set(part, i, rest * get(column, 5 * i));
    }
  }
}

/** `x = L⁻ᵀx` */
function solveBackward(factor: usize, n: i32, x: usize): void {
  for (let top = padded(n) - 4; top >= 0; top -= 4) {
    const part = at(x, top);
    const size = min(4, n - top);
    let column = panelOf(factor, top);
    const tile = at(column, 4 * top);
    for (let j = size - 1; j >= 0; j--) {
      let rest = get(part, j);
      for (let i = size - 1; i > j; i--) rest -= get(tile, 4 * j + i) * get(part, i);
      set(part, j, rest * get(tile, 5 * j));
    }
    const low = v128.load(part);
    const high = v128.load(part, 16);
    for (let open = x; open < part; open += 16, column += 64) {
      const first = addProduct(f64x2.mul(v128.load(column), low), v128.load(column, 16), high);
      const second = addProduct(f64x2.mul(v128.load(column, 32), low), v128.load(column, 48), high);
      v128.store(open, f64x2.sub(v128.load(open), sums(first, second)));
    }
  }
}

/** `x = (LLᵀ)⁻¹x` */
export function solve(factor: usize, n: i32, x: usize): void {
  clear(x, n, padded(n));
  solveForward(factor, n, x);
  solveBackward(factor, n, x);
}
