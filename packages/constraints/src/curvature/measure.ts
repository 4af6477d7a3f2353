// The true curvature along a few directions, from differences of the gradients whose Hessians are only learnt.
import { addScaled, dot, gradientNear, maxNorm, type Run, type Task } from "@arcopt/core";
import type { Block, ConstraintRows } from "../rows/rows.js";
import type { Linearization } from "../step/linearization.js";
import type { Site } from "../step/site.js";
import { congruence, type Rows } from "../subproblem/matrix.js";
import type { LagrangianCurvature, Weights } from "./lagrangian.js";

/** A component of a unit direction that is this small is rounding, and need not be fitted into the box. */
const NEGLIGIBLE = 1e-12;

export class CurvatureMeter {
  constructor(
    private readonly run: Run,
    private readonly rows: ConstraintRows,
    private readonly model: Linearization,
    private readonly curvature: LagrangianCurvature,
  ) {}

  /** Whether any part of the matrix with these weights is only learnt. */
  isNeeded(weights: Weights): boolean {
    return this.#needsObjective(weights) || this.curvature.learntBlocks(weights).length > 0;
  }

  #needsObjective({ objective }: Weights): boolean {
    return objective === 1 && !this.curvature.knowsObjective;
  }

  /** The relative error of the gradients that are differenced. */
  get accuracy(): number {
    return Math.max(this.run.evaluator.gradientAccuracy, this.rows.accuracy);
  }

  /** The matrix as the orthonormal `directions` see it, flat. It is `undefined` if a gradient is not finite nearby. */
  *measure(directions: Rows, weights: Weights): Task<Float64Array | undefined> {
    const { run, model, curvature } = this;
    const { site, units } = model;
    const blocks = curvature.learntBlocks(weights);
    const length = Math.sqrt(this.accuracy);
    const size = directions.length;
    const pairs = yield* run.evaluator.together(size, (i) => this.#straddle(directions[i], length, weights, blocks));
    const matrix = congruence(yield* curvature.at(site, weights, units, true), directions);
    for (const [i, [from, to]] of pairs.entries()) {
      if (!from || !to) return;
      const change = addScaled(to.gradient, -1, from.gradient, new Float64Array(run.n));
      weights.rows.forEach((weight, row) => {
        const [before, after] = [from.jacobian[row], to.jacobian[row]];
        if (before !== after) for (let j = 0; j < run.n; j++) change[j] += weight * (after[j] - before[j]);
      });
      for (let j = 0; j < run.n; j++) change[j] *= units[j] / length;
      for (let k = 0; k < size; k++) {
        const half = dot(change, directions[k]) / 2;
        matrix[i * size + k] += half;
        matrix[k * size + i] += half;
      }
      curvature.learn(from, to, weights.rows, units, blocks);
    }
    return maxNorm(matrix) < Infinity ? matrix : undefined;
  }

  /** Two sites `length · direction` apart. The first is the current one, but for the variables that a bound stops. */
  *#straddle(direction: Float64Array, length: number, weights: Weights, blocks: Block[]): Task<(Site | undefined)[]> {
    const { model } = this;
    const ahead = direction.map((share, j) => {
      const step = length * share;
      return Math.abs(share) > NEGLIGIBLE && step >= model.lower[j] && step <= model.upper[j] ? step : 0;
    });
    const behind = direction.map((share, j) => (ahead[j] === 0 && Math.abs(share) > NEGLIGIBLE ? -length * share : 0));
    return [yield* this.#siteAfter(behind, weights, blocks), yield* this.#siteAfter(ahead, weights, blocks)];
  }

  /** The site after a step, with only those gradients evaluated anew that the measurement needs. */
  *#siteAfter(step: Float64Array, weights: Weights, blocks: Block[]): Task<Site | undefined> {
    const { site } = this.model;
    if (maxNorm(step) === 0) return site;
    const x = this.model.pointAfter(step);
    const gradient = this.#needsObjective(weights) ? new Float64Array(x.length) : site.gradient;
    if (gradient !== site.gradient && !(yield* gradientNear(this.run, x, gradient))) return;
    const jacobian = site.jacobian.slice();
    for (const block of blocks) {
      const rows = yield* this.rows.jacobianOf(block, x);
      if (!rows.every((row) => maxNorm(row) < Infinity)) return;
      for (const [i, row] of rows.entries()) jacobian[block.first + i] = row;
    }
    return { ...site, x, gradient, jacobian };
  }
}
