// Kernels on vectors of any length.
import { at } from "./memory";
import { addProduct, sum } from "./simd";

/** `xᵀy` */
export function inner(x: usize, y: usize, count: i32): f64 {
  // Four separate sums let the processor overlap the additions.
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (const end = at(x, count & ~7); x < end; x += 64, y += 64) {
    s0 = addProduct(s0, v128.load(x), v128.load(y));
    s1 = addProduct(s1, v128.load(x, 16), v128.load(y, 16));
    s2 = addProduct(s2, v128.load(x, 32), v128.load(y, 32));
    s3 = addProduct(s3, v128.load(x, 48), v128.load(y, 48));
  }
  let total = sum(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)));
  for (let i = 0; i < (count & 7); i++) total += load<f64>(at(x, i)) * load<f64>(at(y, i));
  return total;
}

/** `out = a·x + b·y`; `out` may be `x` or `y`. */
export function mix(out: usize, a: f64, x: usize, b: f64, y: usize, count: i32): void {
  const first = f64x2.splat(a);
  const second = f64x2.splat(b);
  const end = at(out, count & ~1);
  // unroll 4
  while (out < end) {
    v128.store(out, addProduct(f64x2.mul(first, v128.load(x)), second, v128.load(y)));
    out += 16;
    x += 16;
    y += 16;
  }
  if (count & 1) store<f64>(out, a * load<f64>(x) + b * load<f64>(y));
}

/** `mix`, which also returns `zᵀout` from the same pass; `z` may be `out`. */
export function mixInner(out: usize, a: f64, x: usize, b: f64, y: usize, z: usize, count: i32): f64 {
  const first = f64x2.splat(a);
  const second = f64x2.splat(b);
  let s0 = f64x2.splat(0);
  let s1 = s0;
  const end = at(out, count & ~3);
  // unroll 2
  while (out < end) {
    const low = addProduct(f64x2.mul(first, v128.load(x)), second, v128.load(y));
    const high = addProduct(f64x2.mul(first, v128.load(x, 16)), second, v128.load(y, 16));
    v128.store(out, low);
    v128.store(out, high, 16);
    s0 = addProduct(s0, low, v128.load(z));
    s1 = addProduct(s1, high, v128.load(z, 16));
    out += 32;
    x += 32;
    y += 32;
    z += 32;
  }
  mix(out, a, x, b, y, count & 3);
  return sum(f64x2.add(s0, s1)) + inner(out, z, count & 3);
}
