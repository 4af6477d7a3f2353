// For the benchmark only: the inner kernel, and the bare loop that it is measured against. Both return their flops.
import { at, set } from "./memory";
import { multiplyPanels } from "./panels";

// Exported so that it stays a function of its own, as it is in the backend.
export { multiplyPanels };

const COLUMNS = 250;
const PANELS: usize = memory.data(64 * COLUMNS, 64);
const ONES: usize = memory.data(256, 64);
for (let i = 0; i < 8 * COLUMNS; i++) set(PANELS, i, 1 / ((i + 1) as f64));
for (let i = 0; i < 32; i++) set(ONES, i, 1);

/** The inner kernel, on panels as long as the average one at n = 500. */
export function kernel(rounds: i32): f64 {
  for (let round = 0; round < rounds; round++) multiplyPanels(PANELS, at(PANELS, 4 * COLUMNS), COLUMNS);
  return 32.0 * COLUMNS * (rounds as f64);
}

/** Multiplications and additions that never touch memory, in enough independent chains to hide their latency. */
export function bare(rounds: i32): f64 {
  // Operands come from memory and results go back, so the compiler can neither fold the loop nor drop it.
  const one = v128.load(ONES, 192);
  let x0 = v128.load(ONES, 0);
  let x1 = v128.load(ONES, 16);
  let x2 = v128.load(ONES, 32);
  let x3 = v128.load(ONES, 48);
  let x4 = v128.load(ONES, 64);
  let x5 = v128.load(ONES, 80);
  let x6 = v128.load(ONES, 96);
  let x7 = v128.load(ONES, 112);
  let x8 = v128.load(ONES, 128);
  let x9 = v128.load(ONES, 144);
  let x10 = v128.load(ONES, 160);
  let x11 = v128.load(ONES, 176);
  for (let step = 0; step < rounds * COLUMNS; step++) {
    x0 = f64x2.mul(x0, one);
    x1 = f64x2.add(x1, one);
    x2 = f64x2.mul(x2, one);
    x3 = f64x2.add(x3, one);
    x4 = f64x2.mul(x4, one);
    x5 = f64x2.add(x5, one);
    x6 = f64x2.mul(x6, one);
    x7 = f64x2.add(x7, one);
    x8 = f64x2.mul(x8, one);
    x9 = f64x2.add(x9, one);
    x10 = f64x2.mul(x10, one);
    x11 = f64x2.add(x11, one);
  }
  v128.store(ONES, x0, 0);
  v128.store(ONES, x1, 16);
  v128.store(ONES, x2, 32);
  v128.store(ONES, x3, 48);
  v128.store(ONES, x4, 64);
  v128.store(ONES, x5, 80);
  v128.store(ONES, x6, 96);
  v128.store(ONES, x7, 112);
  v128.store(ONES, x8, 128);
  v128.store(ONES, x9, 144);
  v128.store(ONES, x10, 160);
  v128.store(ONES, x11, 176);
  return 24.0 * COLUMNS * (rounds as f64);
}
