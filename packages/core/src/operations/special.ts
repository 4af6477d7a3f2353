// The special functions that `Math` lacks, to near machine precision. Formula numbers are those of the NIST DLMF.

export const LOG_SQRT_2PI = 0.5 * Math.log(2 * Math.PI);

/** B₂, B₄, …, B₁₄: enough for the asymptotic series from `LARGE` on. */
const BERNOULLI = [1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730, 7 / 6];
const LARGE = 12;

/** Σ B₂ₖ / (divisor(2k) · x²ᵏ) */
function bernoulliSeries(x: number, divisor: (order: number) => number): number {
  let sum = 0;
  for (let k = BERNOULLI.length; k > 0; k--) sum = (sum + BERNOULLI[k - 1] / divisor(2 * k)) / (x * x);
  return sum;
}

/** π times the distance from the nearest integer, which keeps sin πx and tan πx accurate near their zeros. */
function reduced(x: number): number {
  return Math.PI * (x - Math.round(x));
}

/** ln |Γ(x)|, by reflection (5.5.3), recurrence and Stirling's series (5.11.1). */
export function lgamma(x: number): number {
  if (x <= 0) return Math.log(Math.PI / Math.abs(Math.sin(reduced(x)))) - lgamma(1 - x);
  if (x === Infinity) return x;
  if (x < LARGE && Number.isInteger(x)) return Math.log(gamma(x));
  let product = 1;
  for (; x < LARGE; x++) product *= x;
  const series = x * bernoulliSeries(x, (order) => order * (order - 1));
  return (x - 0.5) * Math.log(x) - x + LOG_SQRT_2PI + series - Math.log(product);
}

export function gamma(x: number): number {
  if (!Number.isInteger(x)) return (x < 0 && Math.floor(x) % 2 !== 0 ? -1 : 1) * Math.exp(lgamma(x));
  let product = x > 0 ? 1 : NaN;
  for (let k = 2; k < x && product < Infinity; k++) product *= k;
  return product;
}

/** The derivative of `lgamma` (5.5.4, 5.11.2). */
export function digamma(x: number): number {
  if (x <= 0) return digamma(1 - x) - Math.PI / Math.tan(reduced(x));
  let shift = 0;
  for (; x < LARGE; x++) shift += 1 / x;
  return Math.log(x) - 0.5 / x - bernoulliSeries(x, (order) => order) - shift;
}

/** The derivative of `digamma` (5.15.6, 5.15.8). */
export function trigamma(x: number): number {
  if (x <= 0) return (Math.PI / Math.sin(reduced(x))) ** 2 - trigamma(1 - x);
  let shift = 0;
  for (; x < LARGE; x++) shift += 1 / (x * x);
  return (1 + 0.5 / x + bernoulliSeries(x, () => 1)) / x + shift;
}

/** Below this `erf` comes from its Taylor series, and above it from `erfc`. */
const SMALL = 0.5;

/**
 * exp(x²)·erfc(x) for x ≥ `SMALL`: the trapezoidal rule with step h = ½ on the integral 7.7.1, less the part that the
 * integrand's poles contribute (Chiarella and Reichel, 1968). The rule's error is exp(−π²/h²), or 7e-18.
 */
function scaledErfc(x: number): number {
  let sum = 0.5 / x;
  for (let k = 1, weight = 1, ratio = Math.exp(-0.25); k <= 12; k++, ratio *= Math.exp(-0.5)) {
    weight *= ratio;
    sum += weight / (x + (0.25 * k * k) / x);
  }
  return sum / Math.PI - (x < 2 * Math.PI ? (2 * Math.exp(x * x)) / Math.expm1(4 * Math.PI * x) : 0);
}

export function erf(x: number): number {
  if (!(Math.abs(x) < SMALL)) return Math.sign(x) * (1 - erfc(Math.abs(x)));
  let sum = 0;
  for (let k = 0, term = x; k < 13; k++, term *= (-x * x) / k) sum += term / (2 * k + 1);
  return (2 / Math.sqrt(Math.PI)) * sum;
}

export function erfc(x: number): number {
  if (x <= -SMALL) return 2 - erfc(-x);
  return x < SMALL ? 1 - erf(x) : Math.exp(-x * x) * scaledErfc(x);
}

/** The standard normal distribution function. */
export function pnorm(z: number): number {
  return 0.5 * erfc(-z * Math.SQRT1_2);
}

/** `log(pnorm(z))`, also where `pnorm` underflows or rounds to 1. */
export function logPnorm(z: number): number {
  return z < -1 ? Math.log(0.5 * scaledErfc(-z * Math.SQRT1_2)) - 0.5 * z * z : Math.log1p(-pnorm(-z));
}

/** The logistic distribution function. */
export function plogis(z: number): number {
  return 1 / (1 + Math.exp(-z));
}

/** `log(1 + exp(z))` without overflow. */
export function softplus(z: number): number {
  return Math.max(z, 0) + Math.log1p(Math.exp(-Math.abs(z)));
}
