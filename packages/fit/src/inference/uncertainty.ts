import { dot, type Eigendecomposition, type LinAlg } from "@arcopt/core";
import { combine, unitSpectrum } from "../algebra/svd.js";
import type { Freedom } from "./freedom.js";

/** The information along the directions of a `Freedom`, as the spectrum of `information[j][k] / (scale[j]·scale[k])`. */
interface Information extends Eigendecomposition {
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

/** From the information matrix over all free parameters. A unit diagonal makes the rank independent of their units. */
export function uncertaintyOfMatrix(information: Float64Array, freedom: Freedom, tolerance: number, linalg: LinAlg) {
  const { directions, flags } = freedom;
  const n = flags.length;
  const rows = flags.map((_, j) => information.subarray(j * n, j * n + n));
  // The entries of a parameter that cannot move have no say, and may well be infinite.
  const images = directions.map((direction) => combine(rows, direction).map((entry, j) => (flags[j] ? 0 : entry)));
  const scale = images.map((image, p) => Math.sqrt(Math.abs(dot(image, directions[p]))) || 1);
  const scaled = Float64Array.from(
    images.flatMap((image, p) => directions.map((direction, q) => dot(image, direction) / scale[p] / scale[q])),
  );
  if (!scaled.every(Number.isFinite)) return undefined;
  return new Uncertainty(freedom, { ...linalg.eig(scaled, directions.length), scale, tolerance });
}

/** From the columns of a matrix A whose AᵀA is the information. This does not square the condition number. */
export function uncertaintyOfFactor(columns: readonly Float64Array[], freedom: Freedom, tolerance: number) {
  const reduced = freedom.directions.map((direction) => combine(columns, direction));
  if (!reduced.every((column) => column.every(Number.isFinite))) return undefined;
  return new Uncertainty(freedom, { ...unitSpectrum(reduced), tolerance });
}
