// Variable projection (Golub and Pereyra, 1973): the linear parameters are solved for, whatever the others are.
import { addScaled, dot, maxNorm, norm, scaled } from "@arcopt/core";
import { clamp } from "../parameters/parameters.js";

/** A column counts as a combination of the earlier ones once less than this fraction of it is left. */
const DEPENDENT = 1e-11;

interface Limits {
  readonly lower: number;
  readonly upper: number;
}

/** The least of ‖offset + Σ coefficientₖ·columnₖ‖, with each coefficient within its limits. */
export class LinearFit {
  readonly coefficients: Float64Array;
  readonly residuals: Float64Array;
  /** An orthonormal basis of the columns whose coefficients are not on a limit. */
  private basis: Float64Array[] = [];

  /** A coefficient that leaves its limits is put on them and stays there, which is close enough for a start. */
  constructor(offset: Float64Array, columns: readonly Float64Array[], limits: readonly Limits[]) {
    this.coefficients = new Float64Array(columns.length);
    this.residuals = new Float64Array(offset.length);
    const held = offset.slice();
    for (let loose = [...columns.keys()]; ; ) {
      this.residuals.set(held);
      const solved = this.solve(loose.map((k) => columns[k]));
      for (const [p, k] of loose.entries()) this.coefficients[k] = clamp(solved[p], limits[k]);
      const outside = loose.filter((k, p) => solved[p] < limits[k].lower || solved[p] > limits[k].upper);
      if (outside.length === 0) return;
      for (const k of outside) addScaled(held, this.coefficients[k], columns[k], held);
      loose = loose.filter((k) => !outside.includes(k));
    }
  }

  /** Removes from a vector what the linear parameters can make up for, and gives the amounts removed. */
  project(vector: Float64Array): number[] {
    return this.basis.map((unit) => {
      const amount = dot(unit, vector);
      addScaled(vector, -amount, unit, vector);
      return amount;
    });
  }

  /** By the modified Gram–Schmidt method. A column that adds nothing gets the coefficient 0. */
  private solve(columns: readonly Float64Array[]): Float64Array {
    this.basis = [];
    const kept: { place: number; size: number; triangle: number[] }[] = [];
    for (const [place, column] of columns.entries()) {
      const size = maxNorm(column);
      const unit = scaled(1 / size, column, new Float64Array(column.length));
      const triangle = this.project(unit);
      const length = norm(unit);
      if (size < Infinity && !(length > DEPENDENT)) continue;
      this.basis.push(scaled(1 / length, unit, unit));
      kept.push({ place, size, triangle: [...triangle, length] });
    }
    const amounts = this.project(this.residuals);
    const coefficients = new Float64Array(columns.length);
    for (let k = kept.length - 1; k >= 0; k--) {
      const { place, size, triangle } = kept[k];
      const factor = amounts[k] / triangle[k];
      for (let j = 0; j < k; j++) amounts[j] -= factor * triangle[j];
      coefficients[place] = -factor / size;
    }
    return coefficients;
  }
}
