import { limitedMemorySearch } from "@arcopt/qn";
import { expect, test } from "vitest";
import { minimize } from "../src/index.js";

/** Springs in a chain, each mass pushed down by its own force. */
function hanging(n) {
  const force = (i) => Math.sin(i / 7) / 50;
  const pull = (x, i) => 2 * x[i] - (x[i - 1] ?? 0) - (x[i + 1] ?? 0);
  const row = (i) => Array.from({ length: n }, (_, j) => (i === j ? 2 : Math.abs(i - j) === 1 ? -1 : 0));
  return {
    f: (x) => x.reduce((sum, value, i) => sum + value * (pull(x, i) / 2 + force(i)), 0),
    gradient: (x) => x.map((_, i) => pull(x, i) + force(i)),
    hessian: () => Array.from({ length: n }, (_, i) => row(i)),
  };
}

/** The largest violation of the optimality conditions within `x ≥ lower`. */
const residual = ({ gradient }, x, lower) =>
  Math.max(...gradient(x).map((slope, i) => Math.abs(Math.max(x[i] - slope, lower) - x[i])));

test("a bounded quadratic takes one Hessian", () => {
  const objective = hanging(90);
  const result = minimize(objective, new Float64Array(90), { lower: -0.2 });
  expect(result.converged).toBe(true);
  expect(residual(objective, result.x, -0.2)).toBeLessThan(1e-10);
  expect(result.evaluations.hessian).toBe(1);
});

test("a function that is quadratic only along its steps does not keep its Hessian", () => {
  // Along y = 0 it is (x − 1)², and the curvature in y turns negative on the way. The minimum is at x = 3, y = ±2.
  const result = minimize(
    {
      f: ([x, y]) => (x - 1) ** 2 + (1 - 2 * x) * y * y,
      gradient: ([x, y]) => [2 * (x - 1) - 2 * y * y, 2 * (1 - 2 * x) * y],
      hessian: ([x, y]) => [2, -4 * y, -4 * y, 2 * (1 - 2 * x)],
    },
    [0, 0],
    { lower: -2, upper: [3, 2] },
  );
  expect(result.f).toBeCloseTo(-16, 10);
});

test("the final check takes no difference in a variable that its bound holds", () => {
  const target = (i) => (i < 2 ? 1 : -1);
  const objective = {
    f: (x) => x.reduce((sum, value, i) => sum + (value - target(i)) ** 2, 0),
    gradient: (x) => x.map((value, i) => 2 * (value - target(i))),
  };
  const x0 = new Float64Array(25).fill(2, 0, 2);
  const result = minimize(objective, x0, { lower: 0, gradientTolerance: 1e-8 });
  expect(result.converged).toBe(true);
  // One gradient at each point, and one for each of the two free variables.
  expect(result.evaluations.gradient).toBeLessThanOrEqual(result.iterations + 3);
});

test("the projected search makes a thousand bounds active in one step", () => {
  const objective = {
    f: (x) => -x.reduce((sum, value) => sum + value * value, 0),
    gradient: (x) => x.map((v) => -2 * v),
  };
  const x0 = Float64Array.from({ length: 1000 }, (_, i) => 0.2 + i / 2000);
  const result = minimize(objective, x0, { lower: 0, upper: 1, strategy: limitedMemorySearch() });
  expect([result.converged, result.f, result.iterations]).toEqual([true, -1000, 1]);
});

test("the projected search meets the optimality conditions without leaving the box", () => {
  const { f, gradient } = hanging(300);
  let least = 0;
  function watched(x) {
    least = Math.min(least, ...x);
    return f(x);
  }
  const options = { lower: -0.2, strategy: limitedMemorySearch(), gradientTolerance: 1e-7 };
  const result = minimize({ f: watched, gradient }, new Float64Array(300), options);
  expect(result.converged).toBe(true);
  expect(residual({ gradient }, result.x, -0.2)).toBeLessThan(1e-7);
  expect(least).toBe(-0.2);
});

test("the projected search refuses linear equalities before any call", () => {
  const options = { equality: { A: [[1, 1]], b: [0] }, strategy: limitedMemorySearch() };
  expect(() => minimize(() => expect.unreachable(), [0, 0], options)).toThrow(/within bounds only/);
});
