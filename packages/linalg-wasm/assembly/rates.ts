// For the benchmark only: the inner kernel, and the bare loop that it is measured against. Both return their flops.
import { at, set } from "./memory";
import { multiplyPanels } from "./panels";
import { addProduct, sum } from "./simd";

const COLUMNS = 250;
const PANELS: usize = memory.data(64 * COLUMNS, 64);

/** The inner kernel, on panels as long as the average one at n = 500. */
export function kernel(rounds: i32): f64 {
  for (let i = 0; i < 8 * COLUMNS; i++) set(PANELS, i, 1 / ((i + 1) as f64));
  for (let round = 0; round < rounds; round++) multiplyPanels(PANELS, at(PANELS, 4 * COLUMNS), COLUMNS);
  return 32.0 * COLUMNS * (rounds as f64);
}

/** Multiplications and additions that never touch memory, in enough independent chains to hide their latency. */
export function bare(rounds: i32, seed: f64): f64 {
  const a = f64x2.splat(seed);
  const b = f64x2.splat(1 - seed);
  let x0 = f64x2.splat(seed + 0);
  let x1 = f64x2.splat(seed + 1);
  let x2 = f64x2.splat(seed + 2);
  let x3 = f64x2.splat(seed + 3);
  let x4 = f64x2.splat(seed + 4);
  let x5 = f64x2.splat(seed + 5);
  let x6 = f64x2.splat(seed + 6);
  let x7 = f64x2.splat(seed + 7);
  let x8 = f64x2.splat(seed + 8);
  let x9 = f64x2.splat(seed + 9);
  let x10 = f64x2.splat(seed + 10);
  let x11 = f64x2.splat(seed + 11);
  for (let step = 0; step < rounds * COLUMNS; step++) {
    x0 = addProduct(b, a, x0);
    x1 = addProduct(b, a, x1);
    x2 = addProduct(b, a, x2);
    x3 = addProduct(b, a, x3);
    x4 = addProduct(b, a, x4);
    x5 = addProduct(b, a, x5);
    x6 = addProduct(b, a, x6);
    x7 = addProduct(b, a, x7);
    x8 = addProduct(b, a, x8);
    x9 = addProduct(b, a, x9);
    x10 = addProduct(b, a, x10);
    x11 = addProduct(b, a, x11);
  }
  // Storing the results keeps the compiler from dropping the loop.
  set(PANELS, 0, sum(x0) + sum(x1) + sum(x2) + sum(x3) + sum(x4) + sum(x5));
  set(PANELS, 1, sum(x6) + sum(x7) + sum(x8) + sum(x9) + sum(x10) + sum(x11));
  return 48.0 * COLUMNS * (rounds as f64);
}
