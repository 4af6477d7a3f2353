// `LDLᵀ` in core's `EnvelopeLayout`, with `D⁻¹` on the diagonal. It takes no roots, which would be most of a narrow
// band's time. Each row waits for the one before it, so the last result stays in a register.
import { at, entryOf, get, set } from "./memory";

/** Where row `i` would have its column 0. */
function rowOf(factor: usize, bases: usize, i: i32): usize {
  return at(factor, entryOf(bases, i));
}

/** Factorizes the matrix plus `shift·I` in place, and says whether that is positive definite. */
export function factorEnvelope(factor: usize, firsts: usize, bases: usize, n: i32, shift: f64): bool {
  let inverse: f64 = 0;
  for (let i = 0; i < n; i++) {
    const first = entryOf(firsts, i);
    const row = rowOf(factor, bases, i);
    let pivot = get(row, i) + shift;
    if (first < i) {
      let last = get(row, first);
      for (let j = first + 1; j < i; j++) {
        const other = rowOf(factor, bases, j);
        last = get(row, j);
        for (let k = max(first, entryOf(firsts, j)); k < j; k++) last -= get(row, k) * get(other, k);
        set(row, j, last);
      }
      for (let j = first; j < i - 1; j++) {
        const ratio = get(row, j) * get(rowOf(factor, bases, j), j);
        pivot -= get(row, j) * ratio;
        set(row, j, ratio);
      }
      set(row, i - 1, last * inverse);
      pivot -= last * (last * inverse);
    }
    if (!(pivot > 0 && pivot < Infinity)) return false;
    inverse = 1 / pivot;
    set(row, i, inverse);
  }
  return true;
}

/** `x = (LDLᵀ)⁻¹x` */
export function solveEnvelope(factor: usize, firsts: usize, bases: usize, n: i32, x: usize): void {
  let known: f64 = 0;
  for (let i = 0; i < n; i++) {
    const first = entryOf(firsts, i);
    const row = rowOf(factor, bases, i);
    let rest = get(x, i);
    for (let j = first; j < i - 1; j++) rest -= get(row, j) * get(x, j);
    known = first < i ? rest - get(row, i - 1) * known : rest;
    set(x, i, known);
  }
  for (let i = 0; i < n; i++) set(x, i, get(x, i) * get(rowOf(factor, bases, i), i));
  known = get(x, n - 1);
  for (let i = n - 1; i > 0; i--) {
    const first = entryOf(firsts, i);
    const row = rowOf(factor, bases, i);
    for (let j = i - 2; j >= first; j--) set(x, j, get(x, j) - get(row, j) * known);
    known = first < i ? get(x, i - 1) - get(row, i - 1) * known : get(x, i - 1);
    set(x, i - 1, known);
  }
}
