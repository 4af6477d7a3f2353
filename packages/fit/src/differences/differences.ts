import { norm } from "@arcopt/core";

/** Returns new values on each call. */
export type VectorFunction = (x: Float64Array) => Float64Array;

export interface Limits {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The relative step that balances rounding and truncation in a three-point first derivative. */
const STEP = Math.cbrt(Number.EPSILON);
/** Second differences balance at ε^¼, which is this much longer. */
const SECOND_ORDER = 20;
const MAX_TRIES = 8;

/** Two more values of one parameter, and the function there. */
interface Stencil {
  readonly points: readonly number[];
  readonly values: readonly Float64Array[];
}

/**
 * Derivatives of a vector function by three-point differences inside the bounds. A parameter's size says little about
 * its scale (an offset may be 1e-11 by chance, and a narrow peak may lie at 1e9), so each step adapts to the function.
 */
export class Differences {
  private readonly steps: Float64Array;
  private readonly shortened: boolean[] = [];

  constructor(private readonly limits: Limits) {
    this.steps = new Float64Array(limits.lower.length);
  }

  /** The Jacobian by columns, given `centre` = f(x). A column that cannot be had is NaN. */
  jacobian(f: VectorFunction, x: Float64Array, centre: Float64Array): Float64Array[] {
    const magnitude = norm(centre);
    return Array.from(x, (value, j) => {
      let step = Math.max(this.steps[j], (this.shortened[j] ? 1e-12 : STEP) * Math.abs(value)) || STEP;
      let column: Float64Array | undefined;
      for (let tries = 0, grown = false; tries < MAX_TRIES; tries++) {
        const stencil = this.stencil(f, x, j, step);
        const slope = stencil && derivative(1, stencil, value, centre);
        const change = slope ? step * norm(slope) : NaN;
        const bend = stencil ? step * step * norm(derivative(2, stencil, value, centre)) : NaN;
        const isTooLong = !(bend <= 1e-3 * change || bend <= 1e-8 * magnitude);
        if (isTooLong && grown) break;
        [column, this.steps[j]] = [slope ?? column, step];
        // The step as a fraction of the distance over which the function changes by its own size.
        const fraction = Math.max(change / magnitude, Math.sqrt(bend / magnitude)) || 0;
        if (isTooLong) {
          step *= Math.max(1e-3, 1e-4 * (change / bend) || 0);
          this.shortened[j] = true;
          if (step < 1e-13 * Math.abs(value)) break;
        } else if (fraction < STEP / 20 && step < 0.01 * Math.max(1, Math.abs(value))) {
          const longer = fraction > 0 ? step * Math.min(1e4, STEP / fraction) : Math.max(1e4 * step, Number.EPSILON);
          step = Math.min(longer, 0.01 * Math.max(1, Math.abs(value)));
          grown = true;
        } else break;
      }
      return column ?? centre.map(() => NaN);
    });
  }

  /** The Hessian of Σ weightᵢ·fᵢ from n² + n values. It takes its steps from the last call of `jacobian`. */
  hessian(f: VectorFunction, x: Float64Array, centre: Float64Array, weights: Float64Array): Float64Array {
    const n = x.length;
    const rise = (values: Float64Array) => {
      let sum = 0;
      for (let i = 0; i < values.length; i++) sum += weights[i] * (values[i] - centre[i]);
      return sum;
    };
    const axes = Array.from(x, (_, j) =>
      this.stencil((at) => Float64Array.of(rise(f(at))), x, j, SECOND_ORDER * this.steps[j]),
    );
    const hessian = new Float64Array(n * n).fill(NaN);
    for (const [j, first] of axes.entries()) {
      if (first) hessian[j * n + j] = derivative(2, first, x[j], Float64Array.of(0))[0];
      for (const [k, second] of axes.slice(0, j).entries()) {
        if (!first || !second) continue;
        // On a central stencil the errors of the two corners cancel.
        const corners = [0, 1].map((side) => {
          const [a, b] = [first.points[side], second.points[side]];
          const mixed = rise(f(x.with(j, a).with(k, b))) - first.values[side][0] - second.values[side][0];
          return mixed / ((a - x[j]) * (b - x[k]));
        });
        hessian[j * n + k] = hessian[k * n + j] = (corners[0] + corners[1]) / 2;
      }
    }
    return hessian;
  }

  /** The Hessian from 2n gradients, given `centre` = gradient(x). It too takes its steps from `jacobian`. */
  hessianFromGradient(gradient: VectorFunction, x: Float64Array, centre: Float64Array): Float64Array {
    const columns = Array.from(x, (value, j) => {
      const stencil = this.stencil(gradient, x, j, this.steps[j]);
      return stencil ? derivative(1, stencil, value, centre) : centre.map(() => NaN);
    });
    return Float64Array.from(columns.flatMap((column, j) => columns.map((other, k) => (column[k] + other[j]) / 2)));
  }

  /** Central if the bounds and the function's domain allow it, and else on one side. */
  private stencil(f: VectorFunction, x: Float64Array, j: number, step: number): Stencil | undefined {
    const [lower, upper] = [this.limits.lower[j], this.limits.upper[j]];
    const h = Math.min(step, (upper - lower) / 5);
    for (const offsets of [
      [-h, h],
      [h, 2 * h],
      [-h, -2 * h],
    ]) {
      const points = offsets.map((offset) => x[j] + offset);
      if (points.some((point) => point < lower || point > upper)) continue;
      const values = points.map((point) => f(x.with(j, point)));
      if (values.every((vector) => Number.isFinite(norm(vector)))) return { points, values };
    }
    return undefined;
  }
}

/** The first or second derivative at `x` of the parabola through the three points. */
function derivative(order: 1 | 2, { points, values: [u, v] }: Stencil, x: number, centre: Float64Array): Float64Array {
  const [a, b] = [points[0] - x, points[1] - x];
  const [onU, onV] = order === 1 ? [b / (a * (b - a)), a / (b * (a - b))] : [2 / (a * (a - b)), 2 / (b * (b - a))];
  const result = new Float64Array(centre.length);
  for (let i = 0; i < result.length; i++) result[i] = onU * (u[i] - centre[i]) + onV * (v[i] - centre[i]);
  return result;
}
