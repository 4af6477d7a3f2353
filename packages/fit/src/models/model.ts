import type { BlockVisitor, TableFormula } from "@arcopt/formula";
import { Differences, type Limits, type VectorFunction } from "../differences/differences.js";

/** One number for each row, as a function of the free parameters: a prediction, a residual or a log-density. */
export interface Model {
  readonly rows: number;
  /** The relative errors of the first and of the second derivatives. */
  readonly errors: readonly [first: number, second: number];
  /** Visits the values, and for order 1 the columns of the Jacobian after them. */
  scan(x: Float64Array, order: 0 | 1, visit: BlockVisitor): void;
  /** The Hessian of Σ weightᵢ·valueᵢ, flat by rows. A row whose weight is zero has no say. */
  hessian(x: Float64Array, weights: Float64Array): Float64Array;
}

const EXACT = 1e-14;
const FIRST_DIFFERENCE = 1e-9;
const SECOND_DIFFERENCE = 1e-6;

export function valuesOf(model: Model, x: Float64Array): Float64Array {
  const values = new Float64Array(model.rows);
  model.scan(x, 0, ([block], first, count) => values.set(block.subarray(0, count), first));
  return values;
}

/** Σ weights[first + i]·block[i] over the weights that are not zero. */
export function weightedSum(block: Float64Array, weights: Float64Array, first: number, count: number): number {
  let sum = 0;
  for (let i = 0; i < count; i++) if (weights[first + i] !== 0) sum += weights[first + i] * block[i];
  return sum;
}

export function formulaModel(formula: TableFormula, rows: number, { lower, upper }: Limits): Model {
  // A slope that is infinite on a bound, as that of sqrt(v) at 0, is taken just inside, so that a fit can end there.
  const inward = remembering((x) => {
    const sides = x.map((value, j) => Number(value === lower[j]) - Number(value === upper[j]));
    if (sides.every((side) => side === 0) || formula.gradient(x).every(Number.isFinite)) return x.slice();
    return x.map((value, j) => value + sides[j] * (Number.EPSILON * Math.abs(value) || 1e-40));
  });
  return {
    rows,
    errors: [EXACT, EXACT],
    scan: (x, order, visit) => formula.scan(order === 0 ? x : inward(x), order, visit),
    hessian(x, weights) {
      const n = x.length;
      const hessian = new Float64Array(n * n);
      formula.scan(inward(x), 2, (blocks, first, count) => {
        for (let j = 0, next = 1 + n; j < n; j++) {
          for (let k = 0; k <= j; k++) {
            hessian[j * n + k] += weightedSum(blocks[next++], weights, first, count);
            hessian[k * n + j] = hessian[j * n + k];
          }
        }
      });
      return hessian;
    },
  };
}

/** Keeps the result for the last point, which the solver, the differences and the statistics all ask for. */
export function remembering<T>(compute: (x: Float64Array) => T): (x: Float64Array) => T {
  let last: { x: Float64Array; result: T } | undefined;
  return (x) => {
    if (!last?.x.every((value, j) => value === x[j])) last = { x: x.slice(), result: compute(x) };
    return last.result;
  };
}

export interface Callbacks {
  readonly values: VectorFunction;
  /** By columns. */
  readonly jacobian?: ((x: Float64Array) => Float64Array[]) | undefined;
}

/** A model of callbacks, with differences for the derivatives that they lack. */
export function callbackModel(callbacks: Callbacks, rows: number, limits: Limits): Model {
  const differences = new Differences(limits);
  const values = remembering(callbacks.values);
  const jacobian = remembering(callbacks.jacobian ?? ((x) => differences.jacobian(callbacks.values, x, values(x))));
  return {
    rows,
    errors: callbacks.jacobian ? [EXACT, FIRST_DIFFERENCE] : [FIRST_DIFFERENCE, SECOND_DIFFERENCE],
    scan: (x, order, visit) => visit([values(x), ...(order === 1 ? jacobian(x) : [])], 0, rows),
    hessian(x, weights) {
      const centre = jacobian(x);
      const exact = callbacks.jacobian;
      if (!exact) return differences.hessian(callbacks.values, x, values(x), weights);
      // The steps are those that suit the values: the gradient, which vanishes at the solution, has no scale of its own.
      differences.jacobian(callbacks.values, x, values(x));
      const gradient = (columns: Float64Array[]) =>
        Float64Array.from(columns, (column) => weightedSum(column, weights, 0, rows));
      return differences.hessianFromGradient((at) => gradient(exact(at)), x, gradient(centre));
    },
  };
}
