import { dot, norm, type Objective } from "@arcopt/core";
import { type Model, remembering } from "../models/model.js";
import type { Loss } from "./losses.js";
import { absorbRows } from "./qr.js";

/** Rows reduced at once, so that they stay in cache. */
const BLOCK = 256;

/** Residual i is `(model_i − response_i) · factors_i`. */
export interface Residuals {
  readonly model: Model;
  readonly response: Float64Array;
  /** The square roots of the weights. */
  readonly factors: Float64Array;
  readonly robust?: { readonly loss: Loss; readonly scale: number } | undefined;
}

/** `[J r] = Q [R c]`, with each row weighted as the loss asks. */
export interface Linearization {
  /** The columns of R, which has the singular values of J. */
  readonly columns: Float64Array[];
  /** c, the part of the residuals that a step can remove. */
  readonly projection: Float64Array;
}

/** Half the sum of the squared residuals, or of their loss. */
export class SumOfSquares implements Objective {
  /** With weights. */
  readonly responseNorm: number;
  private readonly block: Float64Array[];
  private readonly residuals = new Float64Array(BLOCK);

  constructor(
    private readonly problem: Residuals,
    private readonly n: number,
  ) {
    const weighted = new Float64Array(problem.model.rows);
    multiply(problem.factors, problem.response, weighted);
    this.responseNorm = norm(weighted);
    this.block = Array.from({ length: n + 1 }, () => new Float64Array(BLOCK));
  }

  f(x: Float64Array): number {
    const { robust } = this.problem;
    let sum = 0;
    this.scan(x, 0, (residuals) => {
      let part = 0;
      if (robust)
        for (const residual of residuals) part += robust.scale ** 2 * robust.loss.value(residual / robust.scale);
      else part = dot(residuals, residuals);
      sum += part;
    });
    return sum / 2;
  }

  gradient(x: Float64Array): number[] {
    const { columns, projection } = this.linearize(x);
    return columns.map((column) => dot(column, projection));
  }

  hessian(x: Float64Array): Float64Array {
    const { columns } = this.linearize(x);
    return this.remainder(x).map((entry, k) => entry + dot(columns[k % this.n], columns[Math.floor(k / this.n)]));
  }

  readonly linearize = remembering((x): Linearization => {
    const {
      n,
      block,
      problem: { factors, robust },
    } = this;
    const triangle = new Float64Array((n + 1) * (n + 1));
    const damping = new Float64Array(BLOCK);
    this.scan(x, 1, (residuals, first, blocks, offset) => {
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
  });

  /** The Hessian less RᵀR: what Gauss–Newton leaves out, namely the curvature of the model and that of the loss. */
  readonly remainder = remembering((x): Float64Array => {
    const {
      n,
      problem: { model, factors, robust },
    } = this;
    const multipliers = new Float64Array(model.rows);
    const ofLoss = new Float64Array(n * n);
    this.scan(x, robust ? 1 : 0, (residuals, first, blocks, offset) => {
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
    return model.hessian(x, multipliers).map((entry, k) => entry + ofLoss[k]);
  });

  /** Visits the residuals from row `first` on, at most `BLOCK` at a time. That row is at `offset` in the model's blocks. */
  private scan(
    x: Float64Array,
    order: 0 | 1,
    visit: (residuals: Float64Array, first: number, blocks: readonly Float64Array[], offset: number) => void,
  ): void {
    const { model, response, factors } = this.problem;
    model.scan(x, order, (blocks, start, count) => {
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
