import { automaticSubsolver, maximize, minimize } from "@arcopt/core";
import { jsBackend as linalg } from "@arcopt/linalg-js";
import { expect, test } from "vitest";
import { box, projectToBox, truncateStep, validateBounds } from "../src/index.js";
import { fenced, quadraticOf, sum } from "./problems.js";

const solve = (objective, x0, lower, upper) =>
  minimize(fenced(objective, lower, upper), x0, { linalg, domain: box({ lower, upper }) });

test("a barrier at the bound does not trap the run", () => {
  const result = solve({ f: ([x]) => 10 * x - Math.log(x), gradient: ([x]) => [10 - 1 / x] }, [0.9], [0], [1]);
  expect(result.converged).toBe(true);
  expect(result.x[0]).toBeCloseTo(0.1, 7);
});

test("differences stay inside the box", () => {
  const result = solve({ f: ([x]) => (1 - x) ** 1.5 - x }, [0.5], [0], [1]);
  expect([result.converged, result.x[0]]).toEqual([true, 1]);
});

test("a variable on its bound equals it exactly", () => {
  expect(solve({ f: ([x]) => x }, [0.7], [0.1], [1])).toMatchObject({ converged: true, f: 0.1, startMoved: false });
});

test("equal bounds fix a variable", () => {
  const objective = { f: ([x, y]) => (x - y) ** 2 + (y - 1) ** 2 };
  const result = solve(objective, [0, 0], [-Infinity, 3], [Infinity, 3]);
  expect(result).toMatchObject({ converged: true, startMoved: true, activeBounds: { lower: [1], upper: [1] } });
  expect([...result.x]).toEqual([expect.closeTo(3, 6), 3]);
  expect(solve(objective, [0, 0], [2, 3], [2, 3])).toMatchObject({ converged: true, f: 5, iterations: 0 });
});

test("a linear function ends at a vertex, or is unbounded", () => {
  const objective = { f: ([x, y]) => x + 2 * y, gradient: () => [1, 2] };
  const result = solve(objective, [1, 1], [0, 0], [2, 2]);
  expect([result.converged, ...result.x, ...result.multipliers.bounds]).toEqual([true, 0, 0, 1, 2]);
  expect(solve(objective, [1, 1], [-Infinity, 0], [Infinity, 2]).status).toBe("unbounded");
});

test("a vertex that is held firmly needs no further Hessian", () => {
  const result = solve(quadraticOf([[-2]], [0]), [0.5], [0], [1]);
  expect(result).toMatchObject({ converged: true, f: -1, evaluations: { hessian: 1 } });
});

test("a maximum that rounding alone holds on its bound is left", () => {
  const objective = {
    f: ([x]) => Math.cos(x) - 1,
    gradient: ([x]) => [-Math.sin(x)],
    hessian: ([x]) => [-Math.cos(x)],
  };
  expect(solve(objective, [0], [2 * Math.PI], [10]).f).toBeCloseTo(-2, 12);
});

test("the multipliers of a maximum have the caller's sign", () => {
  const objective = { f: ([x, y]) => x - 2 * y, gradient: () => [1, -2] };
  const result = maximize(objective, [1, 1], { linalg, domain: box({ lower: 0, upper: 2 }) });
  expect(result.activeBounds).toEqual({ lower: [1], upper: [0] });
  expect([...result.multipliers.bounds]).toEqual([1, -2]);
});

const rosenbrock = ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2;
const gradient = ([x, y]) => [-400 * x * (y - x * x) - 2 * (1 - x), 200 * (y - x * x)];

test.each([
  [{ f: rosenbrock }, undefined],
  [{ f: rosenbrock, gradient }, undefined],
  [{ f: rosenbrock, gradient }, [0.3, 7]],
])("infinite bounds give the same run as none (%#)", (objective, scale) => {
  const run = (domain) => minimize(objective, [-1.2, 1], { linalg, domain, scale, trace: true });
  expect(run(box({ lower: -Infinity, upper: [Infinity, Infinity] }))).toMatchObject(run(undefined));
});

test.each(["hessian", "hessianProduct", "gradient", "f"])("a maximum on a bound is left, given %s", (name) => {
  const all = quadraticOf([[-2]], [0]);
  const objective = { f: all.f, ...(name !== "f" && { gradient: all.gradient, [name]: all[name] }) };
  expect(solve(objective, [0], [0], [1])).toMatchObject({ converged: true, f: -1 });
  expect(solve(objective, [0], [-1], [0])).toMatchObject({ converged: true, f: -1 });
});

test("negative curvature that points out of the box is no obstacle", () => {
  const H = [
    [1, 3],
    [3, 1],
  ];
  expect(solve(quadraticOf(H, [0, 0]), [0, 0], [0, 0], [1, 1])).toMatchObject({ converged: true, f: 0 });
});

test("a corner is left where only a weaker direction of negative curvature points inside", () => {
  const H = [
    [1, 9, 0],
    [9, 1, 0],
    [0, 0, -1],
  ];
  expect(solve(quadraticOf(H, [0, 0, 0]), [0, 0, 0], [0, 0, 0], [1, 1, 1])).toMatchObject({ converged: true, f: -0.5 });
});

/** A chain of springs, each mass drawn towards its own target. About half of the targets are negative. */
function chain(n: number) {
  const target = Float64Array.from({ length: n }, (_, i) => 2 * Math.sin(i * i));
  const pull = (v, i) => (i > 0 ? v[i] - v[i - 1] : 0) + (i < n - 1 ? v[i] - v[i + 1] : 0);
  return {
    f: (x) => sum(n, (i) => Math.cosh(x[i] - target[i]) + 0.1 * x[i] * pull(x, i)),
    gradient: (x) => x.map((value, i) => Math.sinh(value - target[i]) + 0.2 * pull(x, i)),
    hessianProduct: (x, v) => x.map((value, i) => Math.cosh(value - target[i]) * v[i] + 0.2 * pull(v, i)),
  };
}

test.each([
  [500, "hessian"],
  [500, "hessianProduct"],
  [20_000, "hessianProduct"],
])("%i variables, about half ending on a bound, take few iterations with %s", (n, name) => {
  const { f, gradient, hessianProduct } = chain(n);
  const unit = (x, i) => new Float64Array(x.length).fill(1, i, i + 1);
  const hessian = (x) => Array.from(x, (_, i) => hessianProduct(x, unit(x, i)));
  const objective = { f, gradient, [name]: name === "hessian" ? hessian : hessianProduct };
  const result = minimize(objective, new Float64Array(n).fill(3), {
    linalg,
    subsolver: automaticSubsolver(),
    domain: box({ lower: 0 }),
  });
  expect(result.converged).toBe(true);
  expect(result.iterations).toBeLessThan(20);
  expect(Math.abs(result.activeBounds.lower.length / n - 0.5)).toBeLessThan(0.1);
  expect(gradient(result.x).every((slope, i) => (result.x[i] === 0 ? slope : -Math.abs(slope)) > -1e-6)).toBe(true);
});

test.each([
  [[0, 2], [1, 1], RangeError, /lower\[1\] \(2\) is above upper\[1\]/],
  [[0, Number.NaN], 1, RangeError, /lower\[1\]/],
  [0, [1], RangeError, /upper must have 2 entries/],
  [Infinity, undefined, RangeError, /lower must be/],
  [0, [1, -Infinity], RangeError, /upper\[1\]/],
  ["0", 1, TypeError, /lower must be/],
  [null, 1, TypeError, /lower must be/],
  [[0, null], 1, TypeError, /lower\[1\]/],
])("the bounds %j and %j are refused", (lower, upper, kind, message) => {
  expect(() => validateBounds(2, lower, upper)).toThrow(kind);
  expect(() => minimize(rosenbrock, [0, 0], { linalg, domain: box({ lower, upper }) })).toThrow(message);
});

test("projection clamps each component", () => {
  expect([...projectToBox([-1, 0.5, 7], 0, [1, 1, 2])]).toEqual([0, 0.5, 2]);
});

test("truncation stops at the first bound", () => {
  const { x, step, fraction } = truncateStep([0.7, 0], [-1.2, 1], [0.1, -Infinity]);
  expect([...x, ...step, fraction]).toEqual([0.1, ...[0.5, -0.6, 0.5, 0.5].map((value) => expect.closeTo(value, 14))]);
  expect(truncateStep([0], [1], -2, 2)).toMatchObject({ fraction: 1, x: Float64Array.of(1) });
  expect(() => truncateStep([3], [1], 0, 2)).toThrow(/x\[0\]/);
});
