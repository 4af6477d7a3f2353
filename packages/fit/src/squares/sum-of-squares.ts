import { dot, norm, type Options } from "@arcopt/core";
import { absorbRows } from "../algebra/qr.js";
import type { Work } from "../evaluation/work.js";
import type { Model } from "../models/model.js";
import type { Parameters } from "../parameters/parameters.js";
import type { Criterion } from "../solving/criterion.js";
import { gaussNewton } from "./gauss-newton.js";
import { Expansions, type Linearization } from "./linearization.js";
import type { Robust } from "./losses.js";

/** Rows reduced at once, so that they stay in cache. */
const BLOCK = 256;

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

  constructor(
    readonly model: Model,
    readonly parameters: Parameters,
    private readonly target: Target,
  ) {
    const weighted = new Float64Array(model.rows);
    multiply(target.factors, target.response, weighted);
    this.responseNorm = norm(weighted);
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
    yield* this.scan(x, 0, (residuals) => {
      sum += this.lossOf(residuals);
    });
    expansion.f = sum / 2;
    return expansion.f;
  }

  *gradient(x: Float64Array): Work<number[]> {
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

  private *reduce(x: Float64Array): Work<Linearization> {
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
    const column = (j: number) => new Float64Array(n).map((_, i) => triangle[i * (n + 1) + j]);
    return { columns: Array.from({ length: n }, (_, j) => column(j)), projection: column(n) };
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

function multiply(a: Float64Array, b: Float64Array, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = a[i] * b[i];
}
