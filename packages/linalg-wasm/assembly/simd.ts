import { at } from "./memory";

/** `c + a·b` */
export function addProduct(c: v128, a: v128, b: v128): v128 {
  return f64x2.add(c, f64x2.mul(a, b));
}

/** `c − a·b` */
export function subtractProduct(c: v128, a: v128, b: v128): v128 {
  return f64x2.sub(c, f64x2.mul(a, b));
}

export function subtractAt(address: usize, amount: v128): void {
  v128.store(address, f64x2.sub(v128.load(address), amount));
}

export function firstLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

export function secondLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

export function sum(a: v128): f64 {
  return f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1);
}

/** `(sum(a), sum(b))` */
export function sums(a: v128, b: v128): v128 {
  return f64x2.add(firstLanes(a, b), secondLanes(a, b));
}

/** `xᵀy`, for a count that is a multiple of four. */
export function dot(x: usize, y: usize, count: i32): f64 {
  let low = f64x2.splat(0);
  let high = low;
  for (const end = at(x, count); x < end; x += 32, y += 32) {
    low = addProduct(low, v128.load(x), v128.load(y));
    high = addProduct(high, v128.load(x, 16), v128.load(y, 16));
  }
  return sum(f64x2.add(low, high));
}

/** `y += factor·x`, for an even count. */
export function addMultiple(y: usize, factor: f64, x: usize, count: i32): void {
  const factors = f64x2.splat(factor);
  for (const end = at(x, count); x < end; x += 16, y += 16) {
    v128.store(y, addProduct(v128.load(y), factors, v128.load(x)));
  }
}

/** `x *= factor`, for an even count. */
export function scale(x: usize, factor: f64, count: i32): void {
  const factors = f64x2.splat(factor);
  for (const end = at(x, count); x < end; x += 16) v128.store(x, f64x2.mul(v128.load(x), factors));
}

/** The largest magnitude, rounded down to a power of two: 0 if it is subnormal, Infinity if an entry is not finite. */
export function magnitude(x: usize, count: i32): f64 {
  const exponents = i64x2.splat(0x7ff0000000000000);
  let largest = i64x2.splat(0);
  // The exponent field lies within the upper 32 bits, so an integer maximum finds it, even for NaN.
  for (const end = at(x, count); x < end; x += 32) {
    const next = i32x4.max_s(v128.and(v128.load(x), exponents), v128.and(v128.load(x, 16), exponents));
    largest = i32x4.max_s(largest, next);
  }
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}
