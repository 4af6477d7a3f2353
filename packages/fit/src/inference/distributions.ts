// The reference distributions of tests and intervals. With infinite `degrees`, Student's t is the normal distribution.
import { checkValue, is } from "@arcopt/core";
import { pchisq, pf, pt, qt } from "@arcopt/formula";

/** The t with P(|T| ≤ t) = `level`. */
export function criticalValue(level: number, degrees: number): number {
  checkValue("level", level, is.fraction);
  return -qt((1 - level) / 2, degrees);
}

export function twoSidedP(statistic: number, degrees: number): number {
  return 2 * pt(-Math.abs(statistic), degrees);
}

export function chiSquareTail(statistic: number, degrees: number): number {
  return pchisq(statistic, degrees, { lowerTail: false });
}

export function fTail(statistic: number, numerator: number, denominator: number): number {
  return pf(statistic, numerator, denominator, { lowerTail: false });
}
