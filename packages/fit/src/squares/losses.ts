/** How a residual r counts: as r², or less than that once |r| exceeds `lossScale`. */
export type LossName = "squared" | "huber" | "soft-l1" | "cauchy";

/** A loss ρ(z) of the residual z in units of the loss's scale, with ρ(z) ≈ z² near zero. */
export interface Loss {
  value(z: number): number;
  /** ρ′(z) / 2z: the weight of the row in reweighted least squares. */
  weight(z: number): number;
  /** ρ″(z) / 2 */
  curvature(z: number): number;
  /** The scale, in standard deviations, at which the loss is 95% as efficient as least squares on normal errors. */
  readonly tuning: number;
}

/** A loss, with the size of a weighted residual from which it treats it as an outlier. */
export interface Robust {
  readonly loss: Loss;
  readonly scale: number;
}

export const ROBUST_LOSSES: Record<Exclude<LossName, "squared">, Loss> = {
  huber: {
    value: (z) => (Math.abs(z) <= 1 ? z * z : 2 * Math.abs(z) - 1),
    weight: (z) => Math.min(1, 1 / Math.abs(z)),
    curvature: (z) => (Math.abs(z) <= 1 ? 1 : 0),
    tuning: 1.345,
  },
  "soft-l1": {
    // 2(√(1 + z²) − 1), without the cancellation.
    value: (z) => (2 * z * z) / (Math.sqrt(1 + z * z) + 1),
    weight: (z) => 1 / Math.sqrt(1 + z * z),
    curvature: (z) => 1 / ((1 + z * z) * Math.sqrt(1 + z * z)),
    tuning: 1.287,
  },
  cauchy: {
    value: (z) => Math.log1p(z * z),
    weight: (z) => 1 / (1 + z * z),
    curvature: (z) => (1 - z * z) / ((1 + z * z) * (1 + z * z)),
    tuning: 2.385,
  },
};
