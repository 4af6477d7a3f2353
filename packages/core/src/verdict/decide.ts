// Turns evidence into a verdict. Nothing here evaluates anything or keeps any state.
import type { Evidence, Levels, NewtonEvidence } from "./evidence.js";
import type { Verdict } from "./stopping.js";
import {
  ARRIVED,
  blocked,
  CONSTANT,
  KINK,
  noisy,
  PLATEAU,
  ROUNDED,
  runaway,
  SADDLE,
  stuck,
  TOLERANCE,
  undetermined,
} from "./verdicts.js";

/** Relative lengths of Newton's step that count as zero. */
export const SHORT = {
  /** With a gradient. Newton's method doubles the digits with each step, so the last ones cost little. */
  exact: 1e-9,
  /** With differences, which lose about half of the digits. */
  differences: 1e-7,
  /** Once no step lowers `f` any more. */
  stalled: 1e-6,
  /** At a singular minimum, where rounding in the Hessian limits `x` to the fourth root of the precision. */
  singular: 1e-4,
  /** Up to here, rounding in `f` can explain the way that is left. Beyond, `x` says little about the minimum. */
  rounded: 0.05,
} as const;

/** Shares of the run's gain. They matter where the minimum is zero, so that `f` itself gives no scale. */
const SHARE = {
  /** A reduction that counts as none: the square of a few roundings in `x`. */
  nothing: 1e-30,
  /** The same after a stall: one rounding of the gain. */
  nothingAfterStall: 1e-16,
  /** A value of `f` that counts as zero: the square of an error in the twelfth digit. */
  vanished: 1e-23,
} as const;

/** A reduction within so many times the noise cannot be told from it. Differences resolve far less than a gradient. */
const RESOLUTION = { exact: 2, differences: 400, observed: 4, measured: 4 } as const;
/** Observed noise counts only up to this share of `f`, so that a jump in `f` cannot pass for rounding. */
const MOST_ROUNDING = 1e-9;

/**
 * A tolerance below `meant` reads as "as far as possible". A larger one is missed if the gradient is `factor` times above
 * it, while Newton's step is longer than a thousand roundings of `x`.
 */
const MISSED = { meant: 1e-8, factor: 100, length: 1e3 * Number.EPSILON } as const;

export function toleranceOf(exactGradient: boolean): number {
  return exactGradient ? SHORT.exact : SHORT.differences;
}

export function hasVanished({ f, gain }: Levels): boolean {
  return Math.abs(f) < SHARE.vanished * gain;
}

/** Whether `f` errs by clearly more than rounding. */
export function isNoisy({ deviation = 0, noise, rounding = noise }: Levels): boolean {
  return deviation > RESOLUTION.differences * rounding;
}

/** The change of `f` below which two values count as the same. */
export function samenessOf({ f, gain, noise, observedNoise }: Levels): number {
  return Math.max(
    noise,
    SHARE.vanished * gain,
    Math.min(RESOLUTION.observed * observedNoise, MOST_ROUNDING * Math.abs(f)),
  );
}

/** Whether the step is short in every variable, and gains nothing that would show `x` to be smaller still. */
function isNegligible(newton: NewtonEvidence, { noise, gain }: Levels, tolerance: number, share: number): boolean {
  const least = Math.max(noise, tolerance * tolerance * newton.extent, share * gain);
  return newton.length <= tolerance && newton.reduction <= least;
}

/** Whether Newton's step shows the point to be stationary, with no need to wait for a stall. */
export function hasArrived({
  newton,
  levels,
  exactGradient,
}: Pick<Evidence, "newton" | "levels" | "exactGradient">): boolean {
  if (!newton || newton.truncated) return false;
  if (isNegligible(newton, levels, toleranceOf(exactGradient), SHARE.nothing)) return true;
  return (
    hasVanished(levels) && newton.length <= SHORT.singular && newton.reduction <= SHORT.stalled ** 2 * newton.extent
  );
}

/** Whether rounding in `f` hides all that Newton's step promises. */
function isHidden(newton: NewtonEvidence, levels: Levels, exactGradient: boolean): boolean {
  const { f, gain, noise, rounding = noise, observedNoise } = levels;
  // Next to a minimum, `f` may be what is left of terms as large as the gain.
  const terms = Math.abs(f) + (newton.looseLength <= SHORT.singular ? gain : 0);
  const observed = Math.min(RESOLUTION.observed * observedNoise, MOST_ROUNDING * terms);
  // Noise that is stated or measured is known far better than rounding, which is only guessed.
  const guessed = exactGradient ? 0 : RESOLUTION.differences * rounding;
  return (
    newton.reduction <= Math.max(RESOLUTION.exact * noise, RESOLUTION.measured * (noise - rounding), guessed, observed)
  );
}

/** The verdict that the gradient alone supports, if any. */
export function stationary(
  evidence: Pick<Evidence, "claim" | "newton" | "levels" | "exactGradient">,
): Verdict | undefined {
  const { claim, newton, levels, exactGradient } = evidence;
  if (claim || !newton || newton.truncated) return claim;
  if (hasArrived(evidence)) return ARRIVED;
  if (isNegligible(newton, levels, SHORT.stalled, SHARE.nothingAfterStall)) return ROUNDED;
  if (!isHidden(newton, levels, exactGradient)) return;
  // Noise can hide a long way to the minimum. Whether that way is a plateau is then for the probes to say.
  if (isNoisy(levels)) return noisy(levels.deviation as number, newton.reduction);
  return newton.looseLength < SHORT.rounded ? ROUNDED : PLATEAU;
}

/** Whether the gradient is far above a tolerance that the caller meant to be met, although `x` could still move. */
function missesTolerance({ tolerance, exactGradient, newton }: Evidence): boolean {
  if (!(tolerance && exactGradient && newton && tolerance.limit >= MISSED.meant)) return false;
  return tolerance.gradientNorm > MISSED.factor * tolerance.limit && newton.length > MISSED.length;
}

/** The verdict on a point from which no lower one was found. */
export function decide(evidence: Evidence): Verdict {
  const { saddle, kink, flatness, trouble, bounded, exactGradient } = evidence;
  if (flatness.constant) return CONSTANT;
  if (flatness.runaway.length > 0) return runaway(flatness.runaway);
  const verdict = saddle || kink ? undefined : stationary(evidence);
  if (verdict === ROUNDED && missesTolerance(evidence)) return TOLERANCE;
  if (verdict) return flatness.undetermined.length > 0 ? undetermined(verdict, flatness.undetermined) : verdict;
  if (trouble) return blocked(trouble, bounded);
  if (saddle) return SADDLE;
  return kink ? KINK : stuck(exactGradient);
}
