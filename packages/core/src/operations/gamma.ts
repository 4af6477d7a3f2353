// The gamma function and its relatives. Formula numbers are those of the NIST Digital Library of Mathematical Functions.
import { logRatio, polynomial } from "./elementary.js";

export const LOG_SQRT_2PI = 0.9189385332046728;
const EULER = 0.5772156649015329;

/** B₂, B₄, …, B₁₈: enough for the asymptotic series from `LARGE` on. */
const BERNOULLI = [1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730, 7 / 6, -3617 / 510, 43867 / 798];
const LARGE = 12;

/** The coefficients of Stirling's series (5.11.1) in 1/x², and those of its first two derivatives. */
const STIRLING = [
  BERNOULLI.map((value, k) => value / ((2 * k + 2) * (2 * k + 1))),
  BERNOULLI.map((value, k) => -value / (2 * k + 2)),
  BERNOULLI,
];

/** Σ 1 / (x + k)ˢ over k ≥ 0, for x > 0, by the Euler–Maclaurin formula (25.11.43). */
function hurwitzZeta(s: number, x: number): number {
  let sum = 0;
  for (; x < LARGE; x++) sum += s === 2 ? 1 / (x * x) : x ** -s;
  let rest = 1 / (s - 1) + 0.5 / x;
  for (let k = 1, factor = s / (2 * x * x); k <= BERNOULLI.length; k++) {
    rest += BERNOULLI[k - 1] * factor;
    factor *= ((s + 2 * k - 1) * (s + 2 * k)) / ((2 * k + 1) * (2 * k + 2) * x * x);
  }
  return sum + (s === 2 ? rest / x : rest * x ** (1 - s));
}

/** The Taylor series of ln Γ(2 + z) / z (5.7.3), with enough terms for |z| ≤ ½. */
const NEAR_TWO = Array.from({ length: 28 }, (_, k) =>
  k === 0 ? 1 - EULER : ((k % 2 === 1 ? 1 : -1) * hurwitzZeta(k + 1, 2)) / (k + 1),
);

/** sin πx, reduced first so that it is accurate near its zeros. */
function sinPi(x: number): number {
  const nearest = Math.round(x);
  return (nearest % 2 === 0 ? 1 : -1) * Math.sin(Math.PI * (x - nearest));
}

function cotPi(x: number): number {
  const rest = x - Math.round(x);
  return Math.abs(rest) === 0.5 ? 0 : 1 / Math.tan(Math.PI * rest);
}

/** ln |Γ(x)|. Small arguments are moved to the series about 2, which keeps the zeros at 1 and 2 exact. */
export function lgamma(x: number): number {
  if (x >= LARGE)
    return x === Infinity ? x : (x - 0.5) * (Math.log(x) - 1) + (LOG_SQRT_2PI - 0.5 + stirlingError(x, 0));
  if (x <= -0.5) return Math.log(Math.PI / Math.abs(sinPi(x))) - lgamma(1 - x);
  if (x < 0.5) return x * polynomial(NEAR_TWO, x) - Math.log1p(x) - Math.log(Math.abs(x));
  if (x < 1.5) return (x - 1) * polynomial(NEAR_TWO, x - 1) - Math.log(x);
  let product = 1;
  while (x > 2.5) product *= --x;
  return (x - 2) * polynomial(NEAR_TWO, x - 2) + Math.log(product);
}

export function gamma(x: number): number {
  if (x > 172) return Infinity;
  if (Number.isInteger(x)) {
    let product = x > 0 ? 1 : NaN;
    for (let k = 2; k < x; k++) product *= k;
    return product;
  }
  if (x <= -0.5) return -Math.PI / (x * sinPi(x)) / gamma(-x);
  if (x < 0.5) return gamma(x + 1) / x;
  if (x < LARGE) return Math.exp(lgamma(x));
  // The power is taken in two halves, since the whole overflows before Γ does.
  const half = x ** (0.5 * x - 0.25);
  return half * Math.exp(-x) * half * Math.exp(LOG_SQRT_2PI + stirlingError(x, 0));
}

/** The digamma function ψ, which is the derivative of `lgamma`, or its derivative of an order up to 3 (5.5.4, 5.15.6). */
export function polygamma(x: number, order: number): number {
  if (order > 3) return NaN;
  if (x <= 0) {
    if (Number.isInteger(x)) return order % 2 === 1 ? Infinity : NaN;
    const cot = cotPi(x);
    const slope = 1 + cot * cot;
    const periodic = [-cot, slope, -2 * cot * slope, 2 * slope * (3 * slope - 2)][order];
    return (-1) ** order * polygamma(1 - x, order) + Math.PI ** (order + 1) * periodic;
  }
  if (order > 0) return (order === 1 ? 1 : order === 2 ? -2 : 6) * hurwitzZeta(order + 1, x);
  let shift = 0;
  for (; x < LARGE; x++) shift += 1 / x;
  return Math.log(x) - 0.5 / x + polynomial(STIRLING[1], 1 / (x * x)) / (x * x) - shift;
}

/** What Stirling's formula leaves out of `lgamma(x)` for x > 0, or its first or second derivative. It is 0 at infinity. */
export function stirlingError(x: number, order: number): number {
  if (order > 2) return NaN;
  if (x >= LARGE) return polynomial(STIRLING[order], 1 / (x * x)) / (order === 0 ? x : order === 1 ? x * x : x * x * x);
  if (order === 0) return lgamma(x) - (x - 0.5) * Math.log(x) + x - LOG_SQRT_2PI;
  return order === 1 ? polygamma(x, 0) - Math.log(x) + 0.5 / x : polygamma(x, 1) - (1 + 0.5 / x) / x;
}

/** `polygamma(a + b, order) - polygamma(a, order)`, which keeps its digits when `a` is much the larger. */
export function polygammaGap(a: number, b: number, order: number): number {
  const sum = a + b;
  // Over so short a step, the midpoint rule is exact to rounding.
  if (Math.abs(b) < 1e-8 * a) return b * polygamma(a + 0.5 * b, order + 1);
  if (!(a >= LARGE && b >= 0 && order < 2)) return polygamma(sum, order) - polygamma(a, order);
  const share = b / sum / a;
  const leading = order === 0 ? Math.log1p(b / a) + 0.5 * share : -share * (1 + 0.5 / a + 0.5 / sum);
  return leading + (stirlingError(sum, order + 1) - stirlingError(a, order + 1));
}

/** ln |B(a, b)|. With a large argument, the large terms of Stirling's formula are cancelled by hand. */
export function lbeta(a: number, b: number): number {
  const [small, large] = [Math.min(a, b), Math.max(a, b)];
  const sum = a + b;
  if (!(small > 0 && large >= LARGE)) return small === 0 ? Infinity : lgamma(a) + lgamma(b) - lgamma(sum);
  if (large === Infinity) return -Infinity;
  const ofLarge = stirlingError(large, 0) - stirlingError(sum, 0) - (large - 0.5) * Math.log1p(small / large);
  if (small < LARGE) return lgamma(small) + small * (1 - Math.log(sum)) + ofLarge;
  return small * logRatio(small, sum) - 0.5 * Math.log(small) + LOG_SQRT_2PI + stirlingError(small, 0) + ofLarge;
}
