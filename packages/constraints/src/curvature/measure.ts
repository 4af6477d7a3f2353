// The true curvature along a few directions, from differences of the gradients whose Hessians are only learnt.
import { addScaled, done, maxNorm, type Run, type Task } from "@arcopt/core";
import type { Block, ConstraintRows } from "../rows/rows.js";
import type { Linearization } from "../step/linearization.js";
import type { Site } from "../step/site.js";
import { congruence, products } from "../subproblem/congruence.js";
import type { Rows } from "../subproblem/matrix.js";
import { mapped, vector } from "../subproblem/vectors.js";
import type { LagrangianCurvature, Weights } from "./lagrangian.js";

/** A component of a unit direction that is this small is rounding, and need not be fitted into the box. */
const NEGLIGIBLE = 1e-12;
/** The directions of one batch. Each holds a Jacobian in memory until the batch ends. */
const BATCH = 32;

/** The step that led to the site, when it can stand in for a difference along the first direction. */
export interface Secant {
  readonly from: Site;
  /** Its signed length along that direction. */
  readonly length: number;
}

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
    return Math.max(this.rows.objective.accuracy, this.rows.accuracy);
  }

  /**
   * The matrix as the orthonormal `directions` see it, flat. It is `undefined` if a gradient is not finite nearby. With
   * `teach`, the learnt matrices learn from the differences too.
   */
  *measure(directions: Rows, weights: Weights, teach: boolean, known?: Secant): Task<Float64Array | undefined> {
    const { run, model, curvature } = this;
    const { site, units } = model;
    const blocks = curvature.learntBlocks(weights);
    const length = Math.sqrt(this.accuracy);
    const size = directions.length;
    const changes: Rows = [];
    const isLearnt = new Uint8Array(weights.rows.length);
    for (const { first, size } of blocks) isLearnt.fill(1, first, first + size);
    const batch = this.rows.objective.isReentrant ? BATCH : 1;
    for (let first = 0; first < size; first += batch) {
      const isKnown = (i: number): boolean => known !== undefined && first + i === 0;
      const straddle = (i: number): Task<(Site | undefined)[]> =>
        known && isKnown(i) ? done([known.from, site]) : this.#straddle(directions[first + i], length, weights, blocks);
      const pairs = yield* run.evaluator.together(Math.min(batch, size - first), straddle);
      for (const [i, [from, to]] of pairs.entries()) {
        if (!from || !to) return;
        const change = vector(run.n);
        if (this.#needsObjective(weights)) addScaled(to.gradient, -1, from.gradient, change);
        for (let row = 0; row < weights.rows.length; row++) {
          const [before, after, weight] = [from.jacobian[row], to.jacobian[row], weights.rows[row]];
          if (weight !== 0 && isLearnt[row])
            for (let j = 0; j < run.n; j++) change[j] += weight * (after[j] - before[j]);
        }
        changes.push(mapped(change, (slope, j) => (slope * units[j]) / (known && isKnown(i) ? known.length : length)));
        if (teach) curvature.learn(from, to, weights.rows, units, blocks);
      }
    }
    const matrix = congruence(yield* curvature.at(site, weights, units, true), directions);
    const measured = products(changes, directions);
    for (let i = 0; i < size; i++) {
      for (let k = 0; k < size; k++) matrix[i * size + k] += (measured[i * size + k] + measured[k * size + i]) / 2;
    }
    return maxNorm(matrix) < Infinity ? matrix : undefined;
  }

  /** Two sites `length · direction` apart. The first is the current one, but for the variables that a bound stops. */
  *#straddle(direction: Float64Array, length: number, weights: Weights, blocks: Block[]): Task<(Site | undefined)[]> {
    const { model } = this;
    const ahead = mapped(direction, (share, j) => {
      const step = length * share;
      return Math.abs(share) > NEGLIGIBLE && step >= model.lower[j] && step <= model.upper[j] ? step : 0;
    });
    const behind = mapped(direction, (share, j) =>
      ahead[j] === 0 && Math.abs(share) > NEGLIGIBLE ? -length * share : 0,
    );
    return [yield* this.#siteAfter(behind, weights, blocks), yield* this.#siteAfter(ahead, weights, blocks)];
  }

  /** The site after a step, with only those gradients evaluated anew that the measurement needs. */
  *#siteAfter(step: Float64Array, weights: Weights, blocks: Block[]): Task<Site | undefined> {
    const { site } = this.model;
    if (maxNorm(step) === 0) return site;
    const x = this.model.pointAfter(step);
    const gradient = this.#needsObjective(weights) ? vector(x.length) : site.gradient;
    if (gradient !== site.gradient && !(yield* this.rows.objective.near(x, gradient))) return;
    const jacobian = site.jacobian.slice();
    for (const block of blocks) {
      const rows = yield* this.rows.jacobianOf(block, x);
      if (!rows.every((row) => maxNorm(row) < Infinity)) return;
      for (const [i, row] of rows.entries()) jacobian[block.first + i] = row;
    }
    return { ...site, x, gradient, jacobian };
  }
}
