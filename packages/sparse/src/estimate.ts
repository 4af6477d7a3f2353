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
import { SparseMatrix } from "./matrix.js";
import { sparseSubsolver } from "./subsolvers.js";
import { type Graph, Triangle } from "./triangle.js";

/**
 * Groups of columns that one difference can tell apart. The rows of earlier groups are known by symmetry and cause no
 * clash, so a dense row, which goes first, costs one group.
 */
function groupColumns({ starts, neighbours }: Graph): { groups: number[][]; groupOf: Int32Array } {
  const n = starts.length - 1;
  const groups: number[][] = [];
  const groupOf = new Int32Array(n).fill(n);
  // The last group that has an entry in each row.
  const taken = new Int32Array(n).fill(-1);
  const degree = (i: number): number => starts[i + 1] - starts[i];
  let left = Array.from(groupOf.keys()).sort((i, j) => degree(j) - degree(i));
  while (left.length > 0) {
    const g = groups.length;
    const group: number[] = [];
    for (const j of left) {
      let free = taken[j] !== g;
      for (let e = starts[j]; free && e < starts[j + 1]; e++) free = taken[neighbours[e]] !== g;
      if (!free) continue;
      group.push(j);
      groupOf[j] = taken[j] = g;
      for (let e = starts[j]; e < starts[j + 1]; e++) if (groupOf[neighbours[e]] > g) taken[neighbours[e]] = g;
    }
    groups.push(group);
    left = left.filter((j) => groupOf[j] > g);
  }
  return { groups, groupOf };
}

/** Evaluates the gradient at `shifted`, which is `x` with the group's variables moved inside the box and the domain. */
function* sample(run: Run, { x }: Point, group: number[], shifted: Float64Array, out: Float64Array): Task<void> {
  const relative = Math.sqrt(run.evaluator.gradientAccuracy);
  for (const h of [relative, -relative, relative / 1000, -relative / 1000]) {
    for (const j of group) shifted[j] = neighbour(run, j, x[j], h * run.size(j, x[j]));
    if (yield* gradientNear(run, shifted, out)) return;
  }
  throw notFinite("gradient", "next to the current point");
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
      const triangle = Triangle.of(run.n, readPattern(owner, run.n, pattern));
      const graph = triangle.graph();
      const { starts, neighbours, entries } = graph;
      const { groups, groupOf } = groupColumns(graph);
      const [shifted, ahead] = [new Float64Array(run.n), new Float64Array(run.n)];
      return {
        get accuracy() {
          return Math.sqrt(run.evaluator.gradientAccuracy);
        },
        *model(point) {
          const matrix = new SparseMatrix(triangle);
          const { x, gradient } = point;
          shifted.set(x);
          for (const group of groups) {
            yield* sample(run, point, group, shifted, ahead);
            for (const j of group) {
              const step = shifted[j] - x[j];
              shifted[j] = x[j];
              // A fixed variable cannot move, and is in no subproblem.
              if (step === 0) continue;
              matrix.values[triangle.starts[j + 1] - 1] = (ahead[j] - gradient[j]) / step;
              for (let e = starts[j]; e < starts[j + 1]; e++) {
                const i = neighbours[e];
                if (groupOf[i] > groupOf[j]) matrix.values[entries[e]] = (ahead[i] - gradient[i]) / step;
              }
            }
          }
          return matrix;
        },
      };
    },
  };
}
