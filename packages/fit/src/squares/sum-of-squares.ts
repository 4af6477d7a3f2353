import { dot, norm, type Options } from "@arcopt/core";
import { addProducts, factorIfSafe } from "../algebra/gram.js";
import { absorbRows } from "../algebra/qr.js";
import type { Work } from "../evaluation/work.js";
import { EXACT, type Model } from "../models/model.js";
import type { Parameters } from "../parameters/parameters.js";
import type { Criterion } from "../solving/criterion.js";
import { gaussNewton } from "./gauss-newton.js";
import { Expansions, type Linearization } from "./linearization.js";
import type { Robust } from "./losses.js";

/** Rows reduced at once, so that they stay in cache. */
const BLOCK = 256;
/** From this many rows on, the passes over them are all that a fit costs, and shortcuts pay. */
const MANY_ROWS = 2000;

/** Residual i is `(model_i − response_i) · factors_i`. */
export interface Target {
  readonly response: Float64Array;
  /** The square roots of the weights. */
  readonly factors: Float64Array;
  readonly robust?: Robust | undefined;
}

/** Half the sum of the squared residuals, or of their loss. */
export class SumOfSquares implements Criterion {
  /** With weights. */
  readonly responseNorm: number;
  readonly expansions = new Expansions();
  private readonly n: number;
  private readonly block: Float64Array[];
  private readonly residuals = new Float64Array(BLOCK);
  private readonly isUnweighted: boolean;
  /** Whether the products of the Jacobian's columns have been accurate enough so far. */
  private isWellConditioned: boolean;
  /** Whether the last value was followed by a request for the gradient, as it is after a step that succeeds. */
  private isDescending = true;

  constructor(
    readonly model: Model,
    readonly parameters: Parameters,
    private readonly target: Target,
  ) {
    const { response, factors, robust } = target;
    const hasWeights = factors.some((factor) => factor !== 1);
    this.responseNorm = norm(hasWeights ? multiply(factors, response, new Float64Array(model.rows)) : response);
    this.isUnweighted = !hasWeights && !robust;
    this.isWellConditioned = model.rows >= MANY_ROWS;
    this.n = parameters.free.length;
    this.block = Array.from({ length: this.n + 1 }, () => new Float64Array(BLOCK));
  }

  parts(): Work<Partial<Options>> {
    return gaussNewton(this);
  }

  *f(x: Float64Array): Work<number> {
    const expansion = this.expansions.at(x);
    if (expansion.f !== undefined) return expansion.f;
    let sum = 0;
    const add = (residuals: Float64Array) => {
      sum += this.lossOf(residuals);
    };
    if (this.isWorthLinearizing(x)) expansion.linearization = yield* this.reduce(x, add);
    else yield* this.scan(x, 0, add);
    this.isDescending = false;
    expansion.f = sum / 2;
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
    expansion.linearization ??= yield* this.reduce(x);
    return expansion.linearization;
  }

  private lossOf(residuals: Float64Array): number {
    const { robust } = this.target;
    if (!robust) return dot(residuals, residuals);
    let sum = 0;
    for (const residual of residuals) sum += robust.scale ** 2 * robust.loss.value(residual / robust.scale);
    return sum;
  }

  /** Exact derivatives bring the values with them, which saves a pass if the derivatives will be wanted anyway. */
  private isWorthLinearizing(x: Float64Array): boolean {
    const { model, parameters } = this;
    const isInside = x.every((value, j) => value > parameters.lower[j] && value < parameters.upper[j]);
    return this.isDescending && isInside && model.rows >= MANY_ROWS && model.errors[1] === EXACT;
  }

  private *reduce(x: Float64Array, onResiduals?: (residuals: Float64Array) => void): Work<Linearization> {
    const { n, isWellConditioned } = this;
    const triangle = new Float64Array((n + 1) * (n + 1));
    yield* this.scan(x, 1, (residuals, first, blocks, offset) => {
      onResiduals?.(residuals);
      const columns = [...blocks.slice(1).map((block) => block.subarray(offset, offset + residuals.length)), residuals];
      if (isWellConditioned) addProducts(triangle, this.isUnweighted ? columns : this.weigh(columns, first));
      else absorbRows(triangle, this.weigh(columns, first));
    });
    if (isWellConditioned && !factorIfSafe(triangle, n + 1)) {
      this.isWellConditioned = false;
      return yield* this.reduce(x);
    }
    const column = (j: number) => new Float64Array(n).map((_, i) => triangle[i * (n + 1) + j]);
    return { columns: Array.from({ length: n }, (_, j) => column(j)), projection: column(n) };
  }

  /** Copies of a block's columns, with each row weighted. The last column, the residuals, has its factors already. */
  private weigh(columns: readonly Float64Array[], first: number): Float64Array[] {
    const { n, block } = this;
    const { factors, robust } = this.target;
    const count = columns[n].length;
    const copies = count === BLOCK ? block : block.map((column) => column.subarray(0, count));
    const scales = factors.subarray(first, first + count);
    for (let j = 0; j < n; j++) multiply(scales, columns[j], copies[j]);
    copies[n].set(columns[n]);
    if (!robust) return copies;
    const damping = columns[n].map((residual) => Math.sqrt(robust.loss.weight(residual / robust.scale)));
    return copies.map((copy) => multiply(damping, copy, copy));
  }

  private *remainder(x: Float64Array): Work<Float64Array> {
    const { n, model } = this;
    const { factors, robust } = this.target;
    const multipliers = new Float64Array(model.rows);
    const ofLoss = new Float64Array(n * n);
    yield* this.scan(x, robust ? 1 : 0, (residuals, first, blocks, offset) => {
      for (let i = 0; i < residuals.length; i++) {
        multipliers[first + i] = factors[first + i] * residuals[i];
        if (!robust) continue;
        const z = residuals[i] / robust.scale;
        multipliers[first + i] *= robust.loss.weight(z);
        const excess = (robust.loss.curvature(z) - robust.loss.weight(z)) * factors[first + i] ** 2;
        for (let j = 0; j < n && excess !== 0; j++) {
          for (let k = 0; k < n; k++)
            ofLoss[j * n + k] += excess * (blocks[1 + j][offset + i] * blocks[1 + k][offset + i]);
        }
      }
    });
    return (yield* model.hessian(x, multipliers)).map((entry, k) => entry + ofLoss[k]);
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

function multiply(a: Float64Array, b: Float64Array, out: Float64Array): Float64Array {
  for (let i = 0; i < out.length; i++) out[i] = a[i] * b[i];
  return out;
}
