import { automaticSubsolver, maximize, minimize, trustRegionControl } from "@arcopt/core";
import { jsBackend as linalg } from "@arcopt/linalg-js";
import { expect, test } from "vitest";
import { polyhedron } from "../src/index.js";
import { randomProblem, sum } from "./problems.js";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const distanceTo = (target) => ({
  f: (x) => sum(x.length, (i) => (x[i] - target[i]) ** 2 / 2),
  gradient: (x) => x.map((value, i) => value - target[i]),
  hessianProduct: (_x, v) => v,
});
const solve = (objective, x0, constraints, options = {}) =>
  minimize(objective, x0, { linalg, subsolver: automaticSubsolver(), domain: polyhedron(constraints), ...options });
const simplex = (n) => ({ lower: 0, equality: { A: [new Float64Array(n).fill(1)], b: [1] } });

test("the nearest point of the simplex, with its multipliers", () => {
  const result = solve(distanceTo([1, 0.6, -1]), [5, 5, 5], simplex(3));
  expect(result).toMatchObject({ converged: true, startMoved: true, activeBounds: { lower: [2], upper: [] } });
  expect([...result.x]).toEqual([...near([0.7, 0.3]), 0]);
  expect([...result.multipliers.equality, ...result.multipliers.bounds]).toEqual(near([-0.3, 0, 0, 1.3]));
});

test("entropy is greatest at equal weights, and the multiplier has the caller's sign", () => {
  const objective = {
    f: (p) => -sum(4, (i) => p[i] * Math.log(p[i])),
    gradient: (p) => p.map((v) => -1 - Math.log(v)),
  };
  const result = maximize(objective, [0.7, 0.1, 0.1, 0.1], { linalg, domain: polyhedron(simplex(4)) });
  expect(result).toMatchObject({ converged: true, startMoved: false });
  expect([...result.x, ...result.multipliers.equality]).toEqual(near([0.25, 0.25, 0.25, 0.25, Math.log(4) - 1], 6));
});

test("a start outside is moved to the nearest point, however far it is", () => {
  const start = (x0) => [...solve(distanceTo([0, 0, 0]), x0, simplex(3), { maxIterations: 0 }).x];
  expect(start([1, 0.6, -1])).toEqual(near([0.7, 0.3, 0], 14));
  expect(start([1e12, 1e12, -1e12])).toEqual(near([0.5, 0.5, 0], 14));
});

test("redundant rows are accepted, in any units", () => {
  const A = [
    [1e-9, 1e-9, 0],
    [0, 1e9, 1e9],
    [1, 2, 1],
    [0, 0, 0],
  ];
  const result = solve(distanceTo([0, 0, 0]), [0, 0, 0], { equality: { A, b: [1e-9, 1e9, 2, 0] } });
  expect([result.converged, ...result.x]).toEqual([true, ...near([1 / 3, 2 / 3, 1 / 3])]);
  expect(result.multipliers.equality).toHaveLength(4);
});

test("feasible constraints are met whatever the units of the variables", () => {
  for (let seed = 0; seed < 60; seed++) {
    const { x0, lower, upper, equality, scale } = randomProblem(seed, 12, 7, true, seed % 2 === 0);
    const into = (v) => v.map((value, i) => value * scale[i] ** 4);
    const back = (v) => v.map((value, i) => value / scale[i] ** 4);
    const constraints = { lower: into(lower), upper: into(upper), equality: { ...equality, A: equality.A.map(back) } };
    const x = back(solve(distanceTo(x0), into(x0), constraints, { maxIterations: 0 }).x);
    expect(equality.A.map((row) => sum(12, (i) => row[i] * x[i]))).toEqual(near(equality.b, 5));
  }
});

test("constraints that leave one point converge at once", () => {
  const result = solve(distanceTo([3, 1]), [9, 0], { upper: 0.5, equality: { A: [[1, 1]], b: [1] } });
  expect([result.converged, result.iterations, ...result.x]).toEqual([true, 0, 0.5, 0.5]);
});

test("a maximum along the equality is left, and a ray is unbounded", () => {
  const result = solve({ f: ([x, y]) => x * y, gradient: ([x, y]) => [y, x] }, [0.5, 0.5], simplex(2));
  expect([result.converged, result.f]).toEqual([true, 0]);
  const ray = { lower: 0, equality: { A: [[1, -1]], b: [1] } };
  expect(solve({ f: ([x]) => -x, gradient: () => [-1, 0] }, [1, 0], ray).status).toBe("unbounded");
});

test("thousands of short steps do not drift", () => {
  const row = [0.1, 0.7, -0.3];
  let worst = 0;
  const { iterations } = solve(
    distanceTo([300, -100, 200]),
    [1, 0, 0],
    { equality: { A: [row], b: [0.1] } },
    {
      control: trustRegionControl({ maxRadius: 0.15 }),
      onIteration({ x }) {
        worst = Math.max(worst, Math.abs(sum(3, (i) => row[i] * x[i]) - 0.1) / Math.hypot(...x));
      },
    },
  );
  expect(iterations).toBeGreaterThan(2000);
  expect(worst).toBeLessThan(2e-14);
});

test("a simplex of 20,000 weights takes few iterations", () => {
  const n = 20_000;
  const target = Float64Array.from({ length: n }, (_, i) => (3 * Math.sin(i)) / n);
  const { x, converged, iterations, multipliers } = solve(distanceTo(target), new Float64Array(n), simplex(n));
  expect(converged).toBe(true);
  expect(iterations).toBeLessThan(10);
  expect(sum(n, (i) => x[i])).toBeCloseTo(1, 12);
  expect(sum(n, (i) => Math.abs(x[i] - Math.max(0, target[i] + multipliers.equality[0])))).toBeLessThan(1e-8);
});

const parallel = [
  [1, 1],
  [2, 2],
];

test.each([
  [{ equality: { A: parallel, b: [1, 3] } }, /inconsistent: row 1 asks for 3/],
  [{ equality: { A: [[0, 0]], b: [1] } }, /inconsistent: row 0/],
  [{ equality: { A: [[1, 1]], b: [3] }, lower: 0, upper: 1 }, /inconsistent: no point within the bounds/],
  [{ equality: { A: [[1, 1]], b: [-1e-3] }, lower: 0 }, /inconsistent: no point within the bounds/],
  [{ equality: { A: [[1, 1, 1]], b: [1] } }, /equality.A\[0\] must have 2 entries/],
  [{ equality: { A: [[1, Number.NaN]], b: [1] } }, /equality.A\[0\]\[1\]/],
  [{ equality: { A: [[1, 1]], b: [1, 2] } }, /equality.b must have 1 entries/],
  [{ equality: { A: [1, 1], b: [1] } }, /equality.A\[0\] must be an array/],
  [{ equality: { a: [[1, 1]], b: [1] } }, /Did you mean "A"/],
  [{ equality: { b: [1] } }, /equality.A must be an array of rows/],
])("%j is refused before any evaluation", (constraints, message) => {
  expect(() => solve(() => expect.unreachable(), [0, 0], constraints)).toThrow(message);
});
