// The timed problems. Their twins for SciPy are in python/slsqp.py.
import type { FunctionConstraint, LinearConstraint, Objective } from "arcopt";

export interface TimedProblem {
  objective: Objective;
  start: number[];
  options: { constraints: (FunctionConstraint | LinearConstraint)[]; lower?: number; upper?: number };
}

const list = <T>(length: number, entry: (i: number) => T): T[] => Array.from({ length }, (_, i) => entry(i));

/** Adds the Hessian of `weight · (x[i] − x[j])² / 2`. A variable that does not exist is a fixed end. */
function addSpring(out: Float64Array, n: number, i: number, j: number, weight: number): void {
  for (const p of [i, j]) {
    for (const q of [i, j]) if (Math.min(p, q) >= 0 && Math.max(p, q) < n) out[p * n + q] += p === q ? weight : -weight;
  }
}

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
    hessian(x, out) {
      for (let i = 0; i < n; i++) out[i * n + i] = 2;
      for (let i = 1; i < n; i++) addSpring(out, n, i, i - 1, 12 * (x[i] - x[i - 1]) ** 2);
    },
  };
}

/** Dense linear inequalities, a ball and bounds. */
function polytope(n: number): TimedProblem {
  const A = list(n / 2, (i) => list(n, (j) => Math.sin((i + 1) * (j + 1) + i * i)));
  const ball = {
    values: (x: Float64Array) => x.reduce((sum, value) => sum + value * value, 0),
    jacobian: (x: Float64Array) => x.map((value) => 2 * value),
    hessian(_: Float64Array, [weight]: Float64Array, out: Float64Array) {
      for (let j = 0; j < n; j++) out[j * n + j] = 2 * weight;
    },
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
    hessian(_: Float64Array, weights: Float64Array, out: Float64Array) {
      for (let j = 0; j < n; j++) out[j * n + j] = 2 * weights[j >> 1];
    },
    upper: 0.8,
  };
  return { objective: smoothing(n), start: list(n, () => 1), options: { constraints: [constraints] } };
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
    hessian(_: Float64Array, weights: Float64Array, out: Float64Array) {
      for (let j = 0; j < n + 2; j++) addSpring(out, n, j, j - 2, 2 * links ** 2 * weights[j >> 1]);
    },
    equals: 2,
  };
  const objective: Objective = {
    f: (x) => x.reduce((sum, value, j) => sum + (j & 1) * value, 0) / links,
    gradient: (x) => x.map((_, j) => (j & 1) / links),
    hessian: (_, out) => out,
  };
  const start = list(n, (j) => {
    const along = ((j >> 1) + 1) / links;
    return j & 1 ? along * (along - 1) : along;
  });
  return { objective, start, options: { constraints: [constraints] } };
}

export const TIMED = { polytope, disks, chain };

/** The same problem with first derivatives only, which is all that SLSQP can use. */
export function withoutHessians({ objective, start, options }: TimedProblem): TimedProblem {
  const constraints = options.constraints.map((entry) => ({ ...entry, hessian: undefined }));
  return { objective: { ...objective, hessian: undefined }, start, options: { ...options, constraints } };
}
