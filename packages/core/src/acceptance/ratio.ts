/**
 * Actual over predicted reduction; −Infinity for a trial that is not finite, and never NaN. `noise` is added to both,
 * so that the ratio tends to 1 where they drown in rounding.
 */
export function reductionRatio(f: number, trialF: number, predicted: number, noise: number): number {
  const actual = f - trialF;
  if (actual === 0 && predicted === 0) return 1;
  const rho = (actual + noise) / (Math.max(predicted, 0) + noise);
  return Number.isNaN(rho) ? -Infinity : rho;
}
