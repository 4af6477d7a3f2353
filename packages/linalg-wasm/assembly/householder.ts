// A = Q T Qᵀ with Q = Hₙ₋₁ ⋯ H₁ and Hᵢ = I − uᵢuᵢᵀ. The reflector uᵢ has i entries, and replaces row i of A.
import { at, clear, get, padded, panelOf, rowOf, set } from "./memory";
import { interleave, multiplyPanels, TILE } from "./panels";
import { addMultiple, addProduct, dot, magnitude, scale, subtractAt } from "./simd";
import { multiply, subtractRankTwo } from "./symmetric";

/** In a matrix scaled to 1, a sum of squares below this is dropped before underflow can spoil its reflector. */
const NEGLIGIBLE: f64 = 1e-280;

/**
 * Reduces `A / unit` and returns `unit`, a power of two that keeps every square in range.
 * `offDiagonal[i]` joins rows `i` and `i + 1`; `w` is scratch for one vector.
 */
export function tridiagonalize(a: usize, n: i32, diagonal: usize, offDiagonal: usize, w: usize): f64 {
  const entries = (padded(n) >> 1) * (padded(n) + 4);
  const unit = max(magnitude(a, entries), f64.MIN_NORMAL_VALUE);
  scale(a, 1 / unit, entries);
  for (let i = n - 1; i >= 0; i--) {
    const u = rowOf(a, i);
    const length = padded(i);
    set(diagonal, i, get(u, i));
    const last = i > 0 ? get(u, i - 1) : 0;
    clear(u, max(i - 1, 0), padded(i + 1));
    const squares = dot(u, u, length);
    if (squares < NEGLIGIBLE) {
      if (i > 0) set(offDiagonal, i - 1, last);
      clear(u, 0, i);
      continue;
    }
    const norm = copysign(sqrt(squares + last * last), last);
    set(offDiagonal, i - 1, -norm);
    set(u, i - 1, last + norm);
    scale(u, 1 / sqrt(norm * (last + norm)), length);
    multiply(a, i, u, w);
    // The zeros keep the update away from the reflectors that share the last panel.
    clear(w, i, length);
    addMultiple(w, -0.5 * dot(u, w, length), u, length);
    subtractRankTwo(a, i, u, w);
  }
  return unit;
}

/** `x = Qᵀx` if `transposed`, else `x = Qx`. */
export function reflect(reflectors: usize, n: i32, x: usize, transposed: bool): void {
  clear(x, n, padded(n));
  for (let step = 1; step < n; step++) {
    const i = transposed ? n - step : step;
    const u = rowOf(reflectors, i);
    addMultiple(x, -dot(u, x, padded(i)), u, padded(i));
  }
}

/** `x −= Uᵀ·TILE`, for interleaved panels. */
function subtractCombination(x: usize, u: usize, length: i32): void {
  const low0 = v128.load(TILE);
  const high0 = v128.load(TILE, 16);
  const low1 = v128.load(TILE, 32);
  const high1 = v128.load(TILE, 48);
  const low2 = v128.load(TILE, 64);
  const high2 = v128.load(TILE, 80);
  const low3 = v128.load(TILE, 96);
  const high3 = v128.load(TILE, 112);
  for (const end = at(x, 4 * length); x < end; x += 32, u += 32) {
    const u0 = v128.load64_splat(u);
    const u1 = v128.load64_splat(u, 8);
    const u2 = v128.load64_splat(u, 16);
    const u3 = v128.load64_splat(u, 24);
    subtractAt(x, addProduct(addProduct(addProduct(f64x2.mul(u0, low0), u1, low1), u2, low2), u3, low3));
    subtractAt(x + 16, addProduct(addProduct(addProduct(f64x2.mul(u0, high0), u1, high1), u2, high2), u3, high3));
  }
}

/** Prepares `liftPanel`: interleaves the reflectors into `blocks`, and keeps each panel's inner products in `grams`. */
export function blockReflectors(reflectors: usize, n: i32, blocks: usize, grams: usize): void {
  for (let top = 0; top < n; top += 4) {
    const block = panelOf(blocks, top);
    interleave(panelOf(reflectors, top), top + 4, block);
    multiplyPanels(block, block, top + 4);
    memory.copy(at(grams, 4 * top), TILE, 128);
  }
}

/** `x = Qx` for the four vectors of an interleaved panel, four reflectors at a time. */
export function liftPanel(blocks: usize, grams: usize, n: i32, x: usize): void {
  for (let top = 0; top < n; top += 4) {
    const block = panelOf(blocks, top);
    multiplyPanels(block, x, top + 4);
    // Each reflector meets the vectors as the earlier ones of its block have left them.
    for (let i = 1; i < 4; i++) {
      for (let j = 0; j < i; j++) addMultiple(at(TILE, 4 * i), -get(grams, 4 * (top + i) + j), at(TILE, 4 * j), 4);
    }
    subtractCombination(x, block, top + 4);
  }
}
