import { peak, type Tail, View } from "./fisher-density.js";

/** The fraction needs about the square root of the smaller shape in terms. Past this many, quadrature is quicker. */
const MAX_TERMS = 300;

/** Beyond this slope, the second derivative would lose half its digits. */
const MAX_SLOPE = 1e6;

/**
 * The lower tail at v ≤ 0 by the continued fraction of DiDonato and Morris (1992), written so that either shape may be
 * infinite. It gives no derivatives by the shapes, and it gives up where it would be slow or inexact.
 */
export function byFraction(v: number, a: number, b: number): Tail | undefined {
  const { slope, depth, localA, localB } = new View(v, a, b);
  if (!(slope < MAX_SLOPE)) return undefined;
  const x = 1 / (1 + localB / localA);
  const y = 1 / (1 + localA / localB);
  const bx = b === Infinity ? localA : b * x;
  // The value is the density over the tail, by Lentz's method.
  let hazard = (slope + 1) / (1 + 1 / a);
  for (let m = 1, upper = hazard, lower = 0; m <= MAX_TERMS; m++) {
    const over = 1 / (a + (2 * m - 1));
    const share = (bx - m * x) * over;
    const numerator = (m * (share + x) * (bx - m * x)) / (1 + m / (a + (m - 1)));
    const denominator = m * (1 + share) + (slope + 1 + m * (1 + y)) / (1 + (m + 1) / (a + m));
    lower = 1 / (denominator + numerator * lower);
    upper = denominator + numerator / upper;
    hazard *= upper * lower;
    if (Math.abs(upper * lower - 1) <= Number.EPSILON) {
      const value = peak(a, b) - depth - Math.log(hazard);
      const vv = hazard * (slope - hazard);
      return { value, v: hazard, a: NaN, b: NaN, vv, va: NaN, vb: NaN, aa: NaN, ab: NaN, bb: NaN };
    }
  }
  return undefined;
}
