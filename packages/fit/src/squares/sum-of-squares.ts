import { dot, norm, type Options } from "@arcopt/core";
import { triangleFrom } from "../algebra/cholesky.js";
import { absorbRows } from "../algebra/qr.js";
import type { Work } from "../evaluation/work.js";
import type { Model } from "../models/model.js";
import type { Parameters } from "../parameters/parameters.js";
import type { Criterion } from "../solving/criterion.js";
import { gaussNewton } from "./gauss-newton.js";
import { Expansions, type Linearization, linearizationOf } from "./linearization.js";
import type { Robust } from "./losses.js";

/** Rows reduced at once, so that they stay in cache. */
const BLOCK = 256;
/** QR is the more accurate, and is used up to this many rows times parameters squared, where its cost begins to show. */
const QR_WORK = 1e4;

/** Residual i is `(model_i − response_i) · factors_i`. */
export interface Target {
  readonly response: Float64Array;
  /** The square roots of the weights. */
  readonly factors: Float64Array;
  /** If not, the factors are all 1, and passes over a long table can be spared. */
  readonly hasWeights: boolean;
  readonly robust?: Robust | undefined;
}

/** Half the sum of the squared residuals, or of their loss. */
export class SumOfSquares implements Criterion {
  /** With weights. */
  private readonly responseNorm: number;
  readonly expansions = new Expansions();
  private readonly n: number;
  private readonly block: Float64Array[];
  private readonly residuals = new Float64Array(BLOCK);
  /** The model's own sums, where they are worth using. */
  private readonly sums: Model["sums"];
  /** Whether the last value was followed by a request for the gradient, as it is after a step that succeeds. */
  private isDescending = true;

  constructor(
    readonly model: Model,
    readonly parameters: Parameters,
    readonly target: Target,
  ) {
    const { response, factors, hasWeights, robust } = target;
    this.responseNorm = norm(hasWeights ? response.map((value, i) => value * factors[i]) : response);
    this.n = parameters.free.length;
    this.sums = !robust && model.rows * this.n ** 2 > QR_WORK ? model.sums : undefined;
    this.block = Array.from({ length: this.n + 1 }, () => new Float64Array(BLOCK));
  }

  parts(): Work<Partial<Options>> {
    return gaussNewton(this);
  }

  *f(x: Float64Array): Work<number> {
    const expansion = this.expansions.at(x);
    // The pass that linearizes gives the value too, which saves one if the derivatives will be wanted anyway.
    if (expansion.f === undefined && this.isDescending) this.fromProducts(x);
    this.isDescending = false;
    expansion.f ??= (yield* this.totalLoss(x)) / 2;
    return expansion.f;
  }

  *gradient(x: Float64Array): Work<number[]> {
    this.isDescending = true;
    const { columns, projection } = yield* this.linearize(x);
    return columns.map((column) => dot(column, projection));
  }

  *hessian(x: Float64Array): Work<Float64Array> {
    const { columns } = yield* this.linearize(x);
    const expansion = this.expansions.at(x);
    expansion.remainder ??= yield* this.remainder(x);
    return expansion.remainder.map((entry, k) => entry + dot(columns[k % this.n], columns[Math.floor(k / this.n)]));
  }

  *linearize(x: Float64Array): Work<Linearization> {
    const expansion = this.expansions.at(x);
    this.fromProducts(x);
    expansion.linearization ??= yield* this.fromReflections(x);
    return expansion.linearization;
  }

  /** How far the residuals move when the response and each parameter are rounded. `columns` are those of R at `x`. */
  rounding(x: Float64Array, columns: readonly Float64Array[]): number {
    const size = columns.reduce((sum, column, j) => sum + norm(column) * Math.abs(x[j]), this.responseNorm);
    return (Number.EPSILON + (this.model.noise ?? 0)) * size;
  }

  private *totalLoss(x: Float64Array): Work<number> {
    const { response, factors, robust } = this.target;
    if (this.sums) return this.sums.sumOfSquares(x, response, factors);
    let sum = 0;
    yield* this.scan(x, 0, (residuals) => {
      sum += robust ? robustTotal(robust, residuals) : dot(residuals, residuals);
    });
    return sum;
  }

  /** Fills in the expansion from the products of the columns of `[J r]`, if the model has them and they will do. */
  private fromProducts(x: Float64Array): void {
    const expansion = this.expansions.at(x);
    if (!this.sums || expansion.hadProducts) return;
    const products = this.sums.crossProducts(x, this.target.response, this.target.factors);
    expansion.hadProducts = true;
    expansion.f ??= products[products.length - 1] / 2;
    const { n } = this;
    const triangle = triangleFrom(products, n + 1);
    if (!triangle) return;
    const normal = new Float64Array(n * n).map((_, k) => products[k + Math.floor(k / n)]);
    expansion.linearization = { ...linearizationOf(triangle, n), normal };
  }

  private *fromReflections(x: Float64Array): Work<Linearization> {
    const { n, block } = this;
    const { factors, robust } = this.target;
    const triangle = new Float64Array((n + 1) * (n + 1));
    const damping = new Float64Array(BLOCK);
    yield* this.scan(x, 1, (residuals, first, blocks, offset) => {
      const count = residuals.length;
      const columns = count === BLOCK ? block : block.map((column) => column.subarray(0, count));
      const scales = factors.subarray(first, first + count);
      for (let j = 0; j < n; j++) multiply(scales, blocks[1 + j].subarray(offset), columns[j]);
      columns[n].set(residuals);
      if (robust) {
        for (let i = 0; i < count; i++) damping[i] = Math.sqrt(robust.loss.weight(residuals[i] / robust.scale));
        for (const column of columns) multiply(damping, column, column);
      }
      absorbRows(triangle, columns);
    });
    return linearizationOf(triangle, n);
  }

  private *remainder(x: Float64Array): Work<Float64Array> {
    const { n, model } = this;
    const { factors, robust } = this.target;
    const multipliers = new Float64Array(model.rows);
    const ofLoss = new Float64Array(n * n);
    yield* this.scan(x, robust ? 1 : 0, (residuals, first, blocks, offset) => {
      multiply(residuals, factors.subarray(first), multipliers.subarray(first, first + residuals.length));
      for (let i = 0; robust && i < residuals.length; i++) {
        const z = residuals[i] / robust.scale;
        multipliers[first + i] *= robust.loss.weight(z);
        const excess = (robust.loss.curvature(z) - robust.loss.weight(z)) * factors[first + i] ** 2;
        for (let j = 0; j < n && excess !== 0; j++) {
          for (let k = 0; k < n; k++)
            ofLoss[j * n + k] += excess * (blocks[1 + j][offset + i] * blocks[1 + k][offset + i]);
        }
      }
    });
    return (yield* model.hessian(x, multipliers, true)).map((entry, k) => entry + ofLoss[k]);
  }

  /** Visits the residuals from row `first` on, at most `BLOCK` at a time. That row is at `offset` in the model's blocks. */
  private scan(
    x: Float64Array,
    order: 0 | 1,
    visit: (residuals: Float64Array, first: number, blocks: readonly Float64Array[], offset: number) => void,
  ): Work<void> {
    const { response, factors } = this.target;
    return this.model.scan(x, order, (blocks, start, count) => {
      const [values] = blocks;
      for (let offset = 0; offset < count; offset += BLOCK) {
        const first = start + offset;
        const residuals = this.residuals.subarray(0, count - offset);
        for (let i = 0; i < residuals.length; i++)
          residuals[i] = (values[offset + i] - response[first + i]) * factors[first + i];
        visit(residuals, first, blocks, offset);
      }
    });
  }
}

function multiply(a: Float64Array, b: Float64Array, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = a[i] * b[i];
}

function robustTotal({ loss, scale }: Robust, residuals: Float64Array): number {
  let sum = 0;
  for (const residual of residuals) sum += scale ** 2 * loss.value(residual / scale);
  return sum;
}
