// A sparse Hessian from few differences of the gradient: the direct method of Powell and Toint (1979).
import {
  type Curvature,
  checkOptions,
  gradientNear,
  neighbour,
  notFinite,
  type Point,
  type Run,
  type Task,
} from "@arcopt/core";
import { readPattern, type SparsePattern } from "./formats.js";
import { groupColumns } from "./groups.js";
import { SparseMatrix } from "./matrix.js";
import { sparseSubsolver } from "./subsolvers.js";
import { type Graph, Triangle } from "./triangle.js";

/**
 * Evaluates the gradient at `shifted`, which is `x` with the group's variables moved inside the box and the domain. Each
 * moves by `relative` times its size, and times its entry of `weights` if there are any.
 */
export function* sample(
  run: Run,
  { x }: Point,
  group: Int32Array,
  relative: number,
  shifted: Float64Array,
  out: Float64Array,
  weights?: Float64Array,
): Task<void> {
  for (const h of [relative, -relative, relative / 1000, -relative / 1000]) {
    shift(run, x, group, h, shifted, weights);
    if (yield* gradientNear(run, shifted, out)) return;
  }
  throw notFinite("gradient", "next to the current point");
}

function shift(
  run: Run,
  x: Float64Array,
  group: Int32Array,
  relative: number,
  shifted: Float64Array,
  weights?: Float64Array,
): void {
  for (let k = 0; k < group.length; k++) {
    const j = group[k];
    shifted[j] = neighbour(run, j, x[j], relative * run.size(j, x[j]) * (weights ? weights[j] : 1));
  }
}

/** Estimates the Hessians of one pattern. */
export class Estimator {
  readonly groups: Int32Array[];
  readonly #groupOf: Int32Array;
  readonly #graph: Graph;
  readonly #shifted: Float64Array;
  readonly #ahead: Float64Array;

  constructor(
    private readonly run: Run,
    private readonly triangle: Triangle,
  ) {
    this.#graph = triangle.graph();
    ({ groups: this.groups, groupOf: this.#groupOf } = groupColumns(this.#graph));
    this.#shifted = new Float64Array(run.n);
    this.#ahead = new Float64Array(run.n);
  }

  /** The Hessian at a point, for one gradient a group. */
  *estimate(point: Point): Task<SparseMatrix> {
    const { run } = this;
    const matrix = new SparseMatrix(this.triangle);
    this.#shifted.set(point.x);
    for (const group of this.groups) {
      yield* sample(run, point, group, Math.sqrt(run.evaluator.gradientAccuracy), this.#shifted, this.#ahead);
      this.#read(point, group, matrix.values);
    }
    return matrix;
  }

  /** Fills in the columns of a group from its difference, and moves its variables back. */
  #read({ x, gradient }: Point, group: Int32Array, values: Float64Array): void {
    const { starts, neighbours, entries } = this.#graph;
    const [shifted, ahead, groupOf] = [this.#shifted, this.#ahead, this.#groupOf];
    for (let k = 0; k < group.length; k++) {
      const j = group[k];
      const step = shifted[j] - x[j];
      shifted[j] = x[j];
      // A fixed variable cannot move, and is in no subproblem.
      if (step === 0) continue;
      values[this.triangle.starts[j + 1] - 1] = (ahead[j] - gradient[j]) / step;
      for (let e = starts[j]; e < starts[j + 1]; e++) {
        const i = neighbours[e];
        if (groupOf[i] > groupOf[j]) values[entries[e]] = (ahead[i] - gradient[i]) / step;
      }
    }
  }
}

export interface SparseDifferenceOptions {
  /** Every entry of the lower triangle that may be nonzero. The diagonal is always included. */
  pattern: SparsePattern;
}

/** A sparse Hessian of known pattern, from one difference of the gradient for each group of unrelated columns. */
export function sparseDifferenceHessian(options: SparseDifferenceOptions): Curvature {
  const owner = "sparseDifferenceHessian";
  const { pattern } = checkOptions(owner, options, { pattern: { type: "object", expected: "{ rows, columns }" } });
  if (!pattern) throw new TypeError(`${owner} needs a pattern.`);
  return {
    name: "sparse differences",
    subsolver: sparseSubsolver(),
    start(run) {
      const estimator = new Estimator(run, Triangle.of(run.n, readPattern(owner, run.n, pattern)));
      return {
        get accuracy() {
          return Math.sqrt(run.evaluator.gradientAccuracy);
        },
        model: (point) => estimator.estimate(point),
      };
    },
  };
}
