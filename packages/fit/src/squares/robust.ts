// The scale of a robust loss, and the covariance of its estimates.
import { checkValue, is } from "@arcopt/core";
import { type Loss, type LossName, ROBUST_LOSSES, type Robust } from "./losses.js";

export interface LossOptions {
  /** Default `"squared"`. The others are robust: they limit the pull of outliers. */
  loss?: LossName;
  /**
   * The size of a weighted residual from which a robust loss treats it as an outlier. Default 1. With `"auto"` it
   * follows the median absolute deviation of the residuals.
   */
  lossScale?: number | "auto";
}

export const LOSS_RULES = { loss: is.oneOf("squared", ...Object.keys(ROBUST_LOSSES)), lossScale: null };

export function readLoss({ loss = "squared", lossScale }: LossOptions): { loss?: Loss; scale: number | "auto" } {
  if (lossScale !== undefined && lossScale !== "auto") {
    checkValue("lossScale", lossScale, { ...is.positive, expected: 'a positive finite number or "auto"' });
  }
  if (loss !== "squared") return { loss: ROBUST_LOSSES[loss], scale: lossScale ?? 1 };
  if (lossScale !== undefined) throw new TypeError('lossScale needs a robust loss, such as loss: "huber".');
  return { scale: NaN };
}

/** The median of |z| for a standard normal z. */
const NORMAL_MEDIAN = 0.6744897501960817;

/** The standard deviation of normal errors whose median size is that of the residuals. Outliers hardly move it. */
export function robustDeviation(residuals: Float64Array): number {
  const sizes = residuals.map(Math.abs).sort();
  const middle = (sizes.length - 1) / 2;
  return (sizes[Math.floor(middle)] + sizes[Math.ceil(middle)]) / 2 / NORMAL_MEDIAN;
}

/**
 * What stands for σ² in the covariance of an M-estimate (Huber, Robust Statistics, 1981, section 7.6), and the mean
 * `curvature` of the loss, by which its Hessian falls short of that of least squares.
 */
export function robustSpread({ loss, scale }: Robust, residuals: Float64Array, rank: number) {
  const rows = residuals.length;
  const mean = (term: (z: number) => number) =>
    residuals.reduce((sum, residual) => sum + term(residual / scale), 0) / rows;
  const curvature = mean(loss.curvature);
  if (!(curvature > 0 && rows > rank)) return { variance: NaN, curvature };
  const correction = 1 + (rank / rows) * mean((z) => (loss.curvature(z) / curvature - 1) ** 2);
  const pull = mean((z) => (z * loss.weight(z)) ** 2);
  return { variance: ((correction * scale) / curvature) ** 2 * pull * (rows / (rows - rank)), curvature };
}
