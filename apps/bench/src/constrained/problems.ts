// The timed problems. Their twins for SciPy are in python/slsqp.py.
import type { Constraints, Objective } from "arcopt";

export interface TimedProblem {
  objective: Objective;
  start: number[];
  options: { constraints: Constraints; lower?: number; upper?: number };
}

const list = <T>(length: number, entry: (i: number) => T): T[] => Array.from({ length }, (_, i) => entry(i));

/** The squared distance from a target, plus fourth powers of the differences between neighbours. */
function smoothing(n: number): Objective {
  const target = list(n, (i) => 2 * Math.sin(i + 1));
  return {
    f: (x) => x.reduce((sum, value, i) => sum + (value - target[i]) ** 2 + (i > 0 ? (value - x[i - 1]) ** 4 : 0), 0),
    gradient(x, out) {
      for (let i = 0; i < n; i++) out[i] = 2 * (x[i] - target[i]);
      for (let i = 1; i < n; i++) {
        const pull = 4 * (x[i] - x[i - 1]) ** 3;
        out[i] += pull;
        out[i - 1] -= pull;
      }
    },
  };
}

/** Dense linear inequalities, a ball and bounds. */
function polytope(n: number): TimedProblem {
  const A = list(n / 2, (i) => list(n, (j) => Math.sin((i + 1) * (j + 1) + i * i)));
  const ball = {
    values: (x: Float64Array) => x.reduce((sum, value) => sum + value * value, 0),
    jacobian: (x: Float64Array) => x.map((value) => 2 * value),
    upper: n / 4,
  };
  const options = { constraints: [{ A, upper: 0.5 }, ball], lower: -0.7, upper: 0.7 };
  return { objective: smoothing(n), start: list(n, () => 0), options };
}

/** Each pair of variables lies in a disk, and the start is outside all of them. */
function disks(n: number): TimedProblem {
  const constraints = {
    values: (x: Float64Array) => list(n / 2, (k) => x[2 * k] ** 2 + x[2 * k + 1] ** 2),
    jacobian(x: Float64Array, out: Float64Array) {
      for (let j = 0; j < n; j++) out[(j >> 1) * n + j] = 2 * x[j];
    },
    upper: 0.8,
  };
  return { objective: smoothing(n), start: list(n, () => 1), options: { constraints } };
}

/** A hanging chain between (0, 0) and (1, 0). The variables are its joints, and each link has a fixed length. */
function chain(n: number): TimedProblem {
  const links = n / 2 + 1;
  const span = (x: Float64Array, k: number, axis: number): number =>
    (x[2 * k + axis] ?? 1 - axis) - (x[2 * k - 2 + axis] ?? 0);
  const constraints = {
    values: (x: Float64Array) => list(links, (k) => links ** 2 * (span(x, k, 0) ** 2 + span(x, k, 1) ** 2)),
    jacobian(x: Float64Array, out: Float64Array) {
      for (let j = 0; j < n; j++) {
        const k = j >> 1;
        out[k * n + j] = 2 * links ** 2 * span(x, k, j & 1);
        out[(k + 1) * n + j] = -2 * links ** 2 * span(x, k + 1, j & 1);
      }
    },
    equals: 2,
  };
  const objective: Objective = {
    f: (x) => x.reduce((sum, value, j) => sum + (j & 1) * value, 0) / links,
    gradient: (x) => x.map((_, j) => (j & 1) / links),
  };
  const start = list(n, (j) => {
    const along = ((j >> 1) + 1) / links;
    return j & 1 ? along * (along - 1) : along;
  });
  return { objective, start, options: { constraints } };
}

export const TIMED = { polytope, disks, chain };
