import { dot, type Eigendecomposition } from "@arcopt/core";
import { combine } from "../algebra/svd.js";
import type { Freedom } from "./freedom.js";

/** The information along the directions of a `Freedom`, as the spectrum of `information[j][k] / (scale[j]·scale[k])`. */
export interface Information extends Eigendecomposition {
  readonly scale: ArrayLike<number>;
  /** An eigenvalue below this fraction of the largest cannot be told from zero. */
  readonly tolerance: number;
}

/** An eigenvector is known no better than this, however exact the derivatives are. */
const LEAST_TILT = 1e-6;

/** What the data say of the free parameters, and of any quantity whose gradient by them is known. */
export class Uncertainty {
  /** How many directions the data determine. */
  readonly rank: number;
  /** The eigenvectors in the parameters' own units. The first `lost` of them leave the fit as it is. */
  private readonly axes: Float64Array[];
  private readonly lost: number;

  constructor(
    { directions }: Freedom,
    private readonly information: Information,
  ) {
    const { values, vectors, scale, tolerance } = information;
    const n = values.length;
    const largest = Math.max(0, ...values);
    this.rank = values.filter((value) => value > tolerance * largest).length;
    this.lost = n - this.rank;
    this.axes = Array.from(values, (_, k) =>
      combine(
        directions,
        vectors.subarray(k * n, k * n + n).map((entry, j) => entry / scale[j]),
      ),
    );
  }

  /**
   * The inverse of the information, as a quadratic form in the gradient of a quantity. It is NaN if the quantity
   * changes along a direction that leaves the fit as it is. Otherwise every generalized inverse gives the same.
   */
  spread(gradient: Float64Array): number {
    const { values, tolerance } = this.information;
    let [sum, lost, all] = [0, 0, 0];
    for (let k = 0; k < values.length; k++) {
      const square = dot(this.axes[k], gradient) ** 2;
      all += square;
      if (k < this.lost) lost += square;
      else sum += square / values[k];
    }
    return lost > Math.max(LEAST_TILT ** 2, tolerance) * all ? NaN : sum;
  }

  /** An entry of the pseudo-inverse. */
  inverse(first: number, second: number): number {
    const { axes, lost, information } = this;
    let sum = 0;
    for (let k = lost; k < axes.length; k++) sum += (axes[k][first] * axes[k][second]) / information.values[k];
    return sum;
  }
}
