// Combinations of logarithms and exponentials that lose their digits, or overflow, when they are written out.

/** Σ coefficients[k] · xᵏ */
export function polynomial(coefficients: ArrayLike<number>, x: number): number {
  let sum = 0;
  for (let k = coefficients.length - 1; k >= 0; k--) sum = sum * x + coefficients[k];
  return sum;
}

/** The logistic distribution function. */
export function plogis(z: number): number {
  return 1 / (1 + Math.exp(-z));
}

/** `log(p / (1 - p))`, the inverse of `plogis`. */
export function logit(p: number): number {
  return p < 0.25 ? Math.log(p / (1 - p)) : Math.log1p((2 * p - 1) / (1 - p));
}

/** `log(1 + exp(z))` */
export function softplus(z: number): number {
  return Math.max(z, 0) + Math.log1p(Math.exp(-Math.abs(z)));
}

/** `log(1 - exp(x))`, which turns the logarithm of one tail of a distribution into that of the other. */
export function log1mexp(x: number): number {
  return x > -Math.LN2 ? Math.log(-Math.expm1(x)) : Math.log1p(-Math.exp(x));
}

/** `log(1 + z^2)` */
export function log1pSquare(z: number): number {
  return z * z < Infinity ? Math.log1p(z * z) : 2 * Math.log(Math.abs(z));
}

/** 1/2!, 1/3!, …, 1/12!: enough terms of the exponential series up to 1/5. */
const EXP_SERIES = [2, 6, 24, 120, 720, 5040, 40320, 362880, 3628800, 39916800, 479001600].map((whole) => 1 / whole);

/** `exp(x) - 1 - x` */
export function expExcess(x: number): number {
  if (Math.abs(x) < 0.2) return x * x * polynomial(EXP_SERIES, x);
  return x === Infinity ? x : Math.expm1(x) - x;
}

/** `log(x / y)`, also where the quotient overflows or underflows. */
export function logRatio(x: number, y: number): number {
  const ratio = x / y;
  if (ratio > 0.5 && ratio < 2) return Math.log1p((x - y) / y);
  return ratio > 1e-300 && ratio < Infinity ? Math.log(ratio) : Math.log(x) - Math.log(y);
}

/**
 * `x * log(x / mean) + mean - x`: how much less likely a Poisson count x is under this mean than under the mean x.
 * Densities written with it keep their digits for large counts (Loader, 2000).
 */
export function deviance(x: number, mean: number): number {
  if (x === 0 || mean === Infinity) return mean;
  const gap = logRatio(mean, x);
  return Math.abs(gap) < 0.2 ? x * expExcess(gap) : mean - x - x * gap;
}

/** Rounds a half to the even number, as NumPy and R do. */
export function roundToEven(x: number): number {
  const nearest = Math.round(x);
  return nearest - x === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}
