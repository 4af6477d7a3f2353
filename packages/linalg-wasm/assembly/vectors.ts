// Kernels on vectors of any length.
import { at } from "./memory";
import { addProduct, dot } from "./simd";

/** `xᵀy` */
export function inner(x: usize, y: usize, count: i32): f64 {
  let total = dot(x, y, count & ~3);
  for (let i = count & ~3; i < count; i++) total += load<f64>(at(x, i)) * load<f64>(at(y, i));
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
