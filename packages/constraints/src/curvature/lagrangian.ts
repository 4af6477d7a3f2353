// The Hessian of the Lagrangian: of the objective plus a weighted sum of the constraints.
import { addScaled, type CurvatureState, matrixOf, maxNorm, type Run, type Task } from "@arcopt/core";
import type { Block, ConstraintRows } from "../rows/rows.js";
import type { Site } from "../step/site.js";
import { type Rows, rowsOf, zeros } from "../subproblem/matrix.js";
import { vector } from "../subproblem/vectors.js";
import { SecantMatrix } from "./secant.js";

/** The weights of a sum of the objective and the rows. */
export interface Weights {
  readonly objective: 0 | 1;
  readonly rows: Float64Array;
}

/** The entries that the rows' own matrices may have in all. Rows beyond that share one matrix. */
const MOST_ENTRIES = 4e6;
/** A change of a gradient within this many times its error teaches nothing. */
const ERRORS = 10;

/**
 * Takes each Hessian that the caller supplies, and learns the others. Each row is learnt by itself, so that what is
 * known of it stays true when its multiplier changes, and a row of few variables is known after few steps.
 */
export class LagrangianCurvature {
  /** The blocks whose Hessians are learnt. */
  readonly learnt: Block[];
  readonly #matrices = new Map<number, SecantMatrix>();
  readonly #ofObjective = new SecantMatrix();
  readonly #shared = new SecantMatrix();
  readonly #sharing = new Set<number>();
  #entries = 0;
  #supplied?: { site: Site; matrix: Rows };

  constructor(
    private readonly run: Run,
    private readonly rows: ConstraintRows,
    private readonly objective?: CurvatureState,
  ) {
    this.learnt = rows.blocks.filter(({ callbacks }) => callbacks && !callbacks.hessian);
  }

  /** Whether the objective's part of the matrix is its true Hessian. */
  get knowsObjective(): boolean {
    return this.objective?.accuracy !== undefined;
  }

  /** The rows whose Hessians are learnt, and matter with these weights. */
  learntBlocks({ rows }: Weights): Block[] {
    return this.learnt.filter(({ first, size }) => rows.subarray(first, first + size).some((weight) => weight !== 0));
  }

  /** The matrix at the run's current point, in the given units. With `exactOnly`, only the true Hessians count. */
  *at(site: Site, weights: Weights, units: Float64Array, exactOnly = false): Task<Rows> {
    const { n } = this.run;
    const sum = zeros(n, n);
    if (weights.objective && this.objective && (this.knowsObjective || !exactOnly)) {
      if (this.#supplied?.site !== site) {
        this.#supplied = { site, matrix: rowsOf(yield* matrixOf(yield* this.objective.model(this.run.point)), n, n) };
      }
      for (let i = 0; i < n; i++) sum[i].set(this.#supplied.matrix[i]);
    }
    yield* this.rows.addHessians(site.x, weights.rows, sum);
    if (!exactOnly) this.#addLearnt(weights, sum);
    for (let i = 0; i < n; i++) {
      const row = sum[i];
      for (let j = 0; j < n; j++) row[j] *= units[i] * units[j];
    }
    return sum;
  }

  #addLearnt(weights: Weights, sum: Rows): void {
    if (weights.objective) for (const matrix of [this.#ofObjective, this.#shared]) matrix.addTo(sum, 1);
    for (const [row, matrix] of this.#matrices) if (weights.rows[row] !== 0) matrix.addTo(sum, weights.rows[row]);
  }

  /** Learns from the change of each gradient between two sites. `weights` are the rows' latest. */
  learn(from: Site, to: Site, weights: Float64Array, units: Float64Array, blocks = this.learnt): void {
    const { n } = this.run;
    const step = addScaled(to.x, -1, from.x, vector(n));
    const [change, sharedChange] = [vector(n), vector(n)];
    const noiseOf = (accuracy: number, value: number, gradient: Float64Array, { support }: SecantMatrix): number => {
      let size = accuracy > Number.EPSILON ? Math.abs(value) : 0;
      for (const j of support) size = Math.max(size, Math.abs(gradient[j] * units[j]));
      return ERRORS * accuracy * size;
    };
    if (!this.objective && from.gradient !== to.gradient) {
      this.#ofObjective.cover(this.#ofObjective.uncovered(from.gradient, to.gradient));
      const noise = noiseOf(this.rows.objective.accuracy, to.f, to.gradient, this.#ofObjective);
      this.#ofObjective.learn(step, addScaled(to.gradient, -1, from.gradient, change), units, noise);
    }
    for (const block of blocks) {
      for (let row = block.first; row < block.first + block.size; row++) {
        const [before, after] = [from.jacobian[row], to.jacobian[row]];
        addScaled(after, -1, before, change);
        if (!this.#matrices.has(row) && maxNorm(change) === 0) continue;
        const matrix = this.#matrixOf(row, before, after);
        if (matrix)
          matrix.learn(step, change, units, noiseOf(this.rows.accuracyOf(block), to.values[row], after, matrix));
        else addScaled(sharedChange, weights[row], change, sharedChange);
      }
    }
    this.#shared.cover(this.#shared.uncovered(sharedChange, sharedChange));
    this.#shared.learn(step, sharedChange, units, 0);
  }

  /** The row's own matrix, widened to the variables that it is now seen to use, if there is room for it. */
  #matrixOf(row: number, before: Float64Array, after: Float64Array): SecantMatrix | undefined {
    if (this.#sharing.has(row)) return;
    const matrix = this.#matrices.get(row) ?? new SecantMatrix();
    const [size, added] = [matrix.support.length, matrix.uncovered(before, after)];
    const growth = (size + added.length) ** 2 - size ** 2;
    if (this.#entries + growth > MOST_ENTRIES) {
      this.#matrices.delete(row);
      this.#sharing.add(row);
      return;
    }
    this.#entries += growth;
    matrix.cover(added);
    this.#matrices.set(row, matrix);
    return matrix;
  }
}
