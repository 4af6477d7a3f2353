// The error function and the normal distribution. Formula numbers are those of the NIST Digital Library of Mathematical
// Functions.
import { log1mexp } from "./elementary.js";
import { LOG_SQRT_2PI } from "./gamma.js";

/** Below this `erf` comes from its Taylor series, and above it from `erfc`. */
const SMALL = 0.5;

/** exp(−k²h²) for k = 1, …, 12 and h = ½. */
const WEIGHTS = Array.from({ length: 12 }, (_, k) => Math.exp(-0.25 * (k + 1) ** 2));

/**
 * exp(x²)·erfc(x) for x ≥ `SMALL`: the trapezoidal rule with step h = ½ on the integral 7.7.1, less the part that the
 * integrand's poles contribute (Chiarella and Reichel, 1968). The rule's error is exp(−π²/h²), or 7e-18.
 */
function scaledErfc(x: number): number {
  const inverse = 1 / x;
  let sum = 0;
  for (let k = WEIGHTS.length; k > 0; k--) sum += WEIGHTS[k - 1] / (x + 0.25 * k * k * inverse);
  const poles = x < 2 * Math.PI ? (2 * Math.exp(x * x)) / Math.expm1(4 * Math.PI * x) : 0;
  return (sum + 0.5 * inverse) / Math.PI - poles;
}

/** exp(−factor·x²) for a factor of 1 or ½. The square is split into an exact part and a small one, to keep its digits. */
function bell(x: number, factor: number): number {
  if (Math.abs(x) > 40) return 0;
  const head = Math.fround(x);
  return Math.exp(-factor * head * head) * Math.exp(-factor * (x - head) * (x + head));
}

export function erf(x: number): number {
  if (!(Math.abs(x) < SMALL)) return Math.sign(x) * (1 - erfc(Math.abs(x)));
  let sum = 0;
  for (let k = 0, term = x; k < 13; k++, term *= (-x * x) / k) sum += term / (2 * k + 1);
  return (2 / Math.sqrt(Math.PI)) * sum;
}

export function erfc(x: number): number {
  if (x <= -SMALL) return 2 - erfc(-x);
  return x < SMALL ? 1 - erf(x) : bell(x, 1) * scaledErfc(x);
}

/** The standard normal distribution function. */
export function pnorm(z: number): number {
  const x = -z * Math.SQRT1_2;
  return 0.5 * (z < -1 ? bell(z, 0.5) * scaledErfc(x) : erfc(x));
}

/** `log(pnorm(z))`, also where `pnorm` underflows or rounds to 1. */
export function logPnorm(z: number): number {
  return z < -1 ? Math.log(0.5 * scaledErfc(-z * Math.SQRT1_2)) - 0.5 * z * z : Math.log1p(-pnorm(-z));
}

/** The derivative of `logPnorm`: the density over the distribution function. */
export function logPnormSlope(z: number): number {
  const ratio = z < -1 ? 2 / scaledErfc(-z * Math.SQRT1_2) : bell(z, 0.5) / pnorm(z);
  return ratio / Math.sqrt(2 * Math.PI);
}

/** The second derivative of `logPnorm`. Far to the left its two terms cancel, so it comes from the fraction 7.9.1. */
export function logPnormCurvature(z: number): number {
  const slope = logPnormSlope(z);
  if (!(z < -10)) return slope === 0 ? 0 : -slope * (z + slope);
  let denominator = -z;
  for (let k = 16; k > 1; k--) denominator = k / denominator - z;
  return z === -Infinity ? -1 : -slope / denominator;
}

/** From a start that is right to three digits, three of Newton's steps give all sixteen. */
const NEWTON_STEPS = 3;

/** The inverse of `logPnorm`. The start is formula 26.2.23 of Abramowitz and Stegun. */
export function qnormOfLog(logP: number): number {
  if (logP > -Math.LN2) return -qnormOfLog(log1mexp(logP));
  const t = Math.SQRT2 * Math.sqrt(-logP);
  if (t > 1e10) return -t;
  let z = (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308))) - t;
  for (let k = 0; k < NEWTON_STEPS; k++) z -= (logPnorm(z) - logP) / logPnormSlope(z);
  return z;
}

/** The inverse of `pnorm`. */
export function qnorm(p: number): number {
  if (p === 0.5) return 0;
  if (p > 0.5) return -qnorm(1 - p);
  const z = qnormOfLog(Math.log(p));
  // Near the median the logarithm has lost the last digits of p − ½. One more step, on `erf`, restores them.
  return p > 0.25 ? z - (0.5 * erf(z * Math.SQRT1_2) - (p - 0.5)) * Math.exp(0.5 * z * z + LOG_SQRT_2PI) : z;
}
