import { dot, type Objective, type Result } from "@arcopt/core";
import { jsBackend } from "@arcopt/linalg-js";
import { expect } from "vitest";

/** Uniform numbers in (−1, 1). */
export function randomFrom(seed: number) {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    return Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) / 2 ** 31;
  };
}

export const sum = (n: number, term: (i: number) => number) =>
  Array.from({ length: n }, (_, i) => term(i)).reduce((a, b) => a + b, 0);

/** `cᵀx + ½ xᵀHx` */
export function quadraticOf(H: number[][], c: number[]) {
  const times = (v: Float64Array) => H.map((row) => sum(v.length, (j) => row[j] * v[j]));
  return {
    f: (x: Float64Array) => times(x).reduce((total, h, i) => total + x[i] * (c[i] + h / 2), 0),
    gradient: (x: Float64Array) => times(x).map((h, i) => h + c[i]),
    hessian: () => H,
    hessianProduct: (_x: Float64Array, v: Float64Array) => times(v),
  };
}

/** A quadratic on a box with `m` equalities. Whole numbers make degenerate vertices and redundant rows common. */
export function randomProblem(seed: number, n: number, m: number, convex: boolean, whole: boolean) {
  const random = randomFrom(seed);
  const draw = () => (whole ? Math.round(2 * random()) : 2 * random());
  const vector = () => Array.from({ length: n }, draw);
  const R = Array.from({ length: n }, vector);
  const entry = (i: number, j: number) =>
    convex ? sum(n, (k) => R[k][i] * R[k][j]) + (i === j ? 0.1 : 0) : R[i][j] + R[j][i];
  const H = R.map((row, i) => row.map((_, j) => entry(i, j)));
  const inside = vector();
  const room = () => (convex && random() > 0.6 ? Infinity : Math.abs(draw()));
  const A = Array.from({ length: m }, vector);
  return {
    objective: quadraticOf(H, vector()),
    x0: vector(),
    lower: inside.map((value) => value - room()),
    upper: inside.map((value) => value + room()),
    equality: { A, b: A.map((row) => sum(n, (i) => row[i] * inside[i])) },
    scale: inside.map(() => 10 ** random()),
  };
}

type Problem = ReturnType<typeof randomProblem>;

/** The objective, with callbacks that throw outside the box. */
export function fenced<T extends Objective>(objective: T, lower: number[], upper: number[]): T {
  const guard =
    (callback) =>
    (x: Float64Array, ...rest) => {
      if (!x.every((value, i) => value >= lower[i] && value <= upper[i])) throw new Error(`Called outside, at ${x}.`);
      return callback(x, ...rest);
    };
  return Object.fromEntries(Object.entries(objective).map(([name, callback]) => [name, guard(callback)])) as T;
}

export function expectFeasible({ lower, upper, equality: { A, b } }: Problem, x: Float64Array) {
  expect(x.every((value, i) => value >= lower[i] && value <= upper[i])).toBe(true);
  const residuals = A.map((row, k) => Math.abs(dot(Float64Array.from(row), x) - b[k]));
  expect(Math.max(0, ...residuals)).toBeLessThan(1e-10 * (1 + Math.max(...x.map(Math.abs))));
}

/** The Karush–Kuhn–Tucker conditions, and no negative curvature among the variables off their bounds. */
export function expectOptimal(problem: Problem, { x, multipliers, status }: Result) {
  const { objective, lower, upper, equality } = problem;
  const { bounds, equality: y } = multipliers as NonNullable<Result["multipliers"]>;
  const { A } = equality;
  expect(status).toBe("converged");
  expectFeasible(problem, x);
  objective.gradient(x).forEach((slope, i) => {
    expect(Math.abs(slope - bounds[i] - sum(A.length, (k) => A[k][i] * y[k]))).toBeLessThan(1e-5);
    if (bounds[i] !== 0) expect(x[i] === (bounds[i] > 0 ? lower[i] : upper[i])).toBe(true);
  });
  // A large penalty on the rows hides the directions that leave the equalities.
  const free = [...x.keys()].filter((i) => x[i] > lower[i] && x[i] < upper[i]);
  const H = objective.hessian();
  const penalized = free.flatMap((i) => free.map((j) => H[i][j] + 1e10 * sum(A.length, (k) => A[k][i] * A[k][j])));
  if (free.length > 0) {
    expect(jsBackend.eig(Float64Array.from(penalized), free.length).values[0]).toBeGreaterThan(-1e-2);
  }
}
