// The guards of the convergence test that the kinds of point in verdicts.test.ts do not reach.
import { finiteDifferenceHessian, trustRegionControl } from "@arcopt/core";
import { formula, minimize } from "arcopt";
import { expect, test } from "vitest";

const gradientOnly = ({ f, gradient }) => ({ f, gradient });
const escapes = ({ trace }) => trace.filter(({ kind }) => kind === "escape").length;

test("a gradient that is wrong in one variable is not masked by probes for ever", () => {
  const f = ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2 + 1;
  const result = minimize({ f, gradient: () => [1, 1] }, [-1.2, 1], { trace: true });
  expect([result.status, escapes(result) <= 15]).toEqual(["stalled", true]);
});

test("under a tight tolerance, Newton's slow approach to an inflection gives it away", () => {
  const { x } = minimize(formula("x^3 + x^4"), [0.3], { gradientTolerance: 1e-11, control: trustRegionControl() });
  expect(x[0]).toBeCloseTo(-0.75, 6);
});

test("a tolerance is met although f is too large to show the last gains", () => {
  const objective = gradientOnly(formula("1e12 + cosh(x - 1) + 1e4 * cosh(y - x) + 1e2 * (z - y)^2"));
  const { reason, gradientNorm } = minimize(objective, [3, -2, 1], { gradientTolerance: 1e-6 });
  expect([reason, gradientNorm <= 1e-6]).toEqual(["gradient", true]);
});

test("a loose tolerance accepts a long and gentle slope", () => {
  const result = minimize(formula("1e-7 * x + 2e-9 * cos(x)"), [3], { gradientTolerance: 1e-5 });
  expect([result.converged, result.iterations]).toEqual([true, 0]);
});

test("a step that is short only beside a distant zero is still taken", () => {
  const { x } = minimize(formula("1e5 + exp(x - 1e9) - 2 * (x - 1e9)"), [1e9 + 1.3]);
  expect(x[0] - 1e9).toBeCloseTo(Math.LN2, 4);
});

test("a loose tolerance is not overruled by the slope that it has accepted", () => {
  const result = minimize(formula("1 + (x + y)^2 + 1e-11 * (x - y - 1)^2"), [0, 0], { gradientTolerance: 1e-5 });
  expect([result.converged, result.iterations]).toEqual([true, 0]);
});

test.each([0.5, 1, 3])("differences across a kink do not pass for a minimum, from %d", (x0) => {
  const f = ([x, y]) => (1 - x) ** 2 + 10 * Math.abs(y + 3 * x);
  const gradient = ([x, y]) => [2 * (x - 1) + 30 * Math.sign(y + 3 * x), 10 * Math.sign(y + 3 * x)];
  for (const objective of [f, { f, gradient }])
    for (const curvature of [undefined, finiteDifferenceHessian()]) {
      const { converged, x } = minimize(objective, [-x0, 3 * x0], { curvature });
      expect(!converged || Math.abs(x[0] - 1) < 1e-3).toBe(true);
    }
});

test("an inflection is seen through differences after a run that gained little", () => {
  expect(minimize(gradientOnly(formula("1 + x^3 + x^4 + (y - 1)^2")), [0, 1.001]).x[0]).toBeCloseTo(-0.75, 5);
});

test("a bound does not hold a variable on a plateau by a slope that f cannot show", () => {
  const objective = formula("1 + (exp(-x) - 0.5)^2 - 1e-18 * x + (y - 1)^2");
  expect(minimize(objective, [200, 1], { upper: 200 }).x[0]).toBeCloseTo(Math.LN2, 5);
});

test("a plateau is left in units that the start does not hint at", () => {
  expect(minimize(formula("1 + max(0, 1 - max(0, x / 1e9 - 1))^2 + (y - 1)^2"), [0, 0]).f).toBeCloseTo(1, 9);
});

test("a ridge along which rounding moves the run is no runaway", () => {
  for (let k = 1; k <= 30; k++) {
    const f = ([a, b, c]) => 10 + Math.cosh(a + b - 5) + (c - 1) ** 2;
    const g = ([a, b, c]) => 10 + Math.cosh(a * b - 5) + (c - 1) ** 2;
    for (const objective of [f, g]) expect(minimize(objective, [0.1 * k, 0.57, 0.5]).status).toBe("converged");
  }
});

test("rounding in a sum of squares offers no endless gains", () => {
  const terms = [1, 2, 3, 4, 5, 6, 7].map((t) => `(a * b * ${t} + c * sqrt(${t}) - ${0.3 * t + 0.7 * Math.sqrt(t)})^2`);
  const result = minimize(formula(terms.join(" + ")), [1, 2, 3], { trace: true });
  expect([result.converged, escapes(result) <= 6]).toEqual([true, true]);
});
