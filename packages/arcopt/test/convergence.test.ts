import { formula, maximize, minimize } from "arcopt";
import { describe, expect, test } from "vitest";
import { affine, distance, doubleWell, kinds, rosenbrock, univariate } from "./problems.ts";

describe.each(Object.entries(kinds))("with %s", (kind, offer) => {
  const solves = (problem, x0, answer, tolerance = 1e-6, options = {}) => {
    const result = minimize(offer(problem), x0, options);
    expect(result.status, result.message).toBe("converged");
    expect(distance(result.x.map(Math.abs), answer)).toBeLessThan(tolerance);
    expect(result.f).toBe(problem.f(result.x));
    return result;
  };

  test.each([[[0, 0]], [[1, 0]]])("leaves the saddle from %j", (x0) => {
    solves(doubleWell, x0, [0, 1]);
    solves(doubleWell, x0, [0, 1], 1e-5, { gradientTolerance: 1e-6 });
    solves(affine(doubleWell, 1e-12), x0, [0, 1]);
    solves(affine(doubleWell, 1e12), x0, [0, 1]);
  });

  test("leaves a saddle that is shallow beside the other curvature", () => {
    const problem = {
      f: ([x, y]) => 1e8 * x * x + (y * y - 1) ** 2,
      gradient: ([x, y]) => [2e8 * x, 4 * y * (y * y - 1)],
      hessian: ([, y]) => [
        [2e8, 0],
        [0, 12 * y * y - 4],
      ],
    };
    solves(problem, [1, 0], [0, 1]);
  });

  test("takes no iteration from the minimum", () => {
    expect(solves(rosenbrock, [1, 1], [1, 1]).iterations).toBe(0);
    expect(solves(doubleWell, [0, 1], [0, 1]).iterations).toBe(0);
    const inexact = univariate(
      (x) => Math.exp(x) - 3 * x,
      (x) => Math.exp(x) - 3,
      Math.exp,
    );
    expect(solves(inexact, [Math.log(3)], [Math.log(3)]).iterations).toBe(0);
  });

  test.each([
    [1, 0],
    [1e12, 0],
    [1e-12, 0],
    [1e100, 0],
    [1e-100, 0],
    [1, 1e6],
    [1, -1e6],
  ])("finds the minimizer of %d·f + %d", (factor, offset) => {
    solves(affine(rosenbrock, factor, offset), [-1.2, 1], [1, 1], kind === "f" && offset ? 1e-3 : 1e-6);
  });

  test("asks for no derivative outside the domain", () => {
    const guarded = (derivative) => (x) => {
      expect(x).toBeGreaterThan(0);
      return derivative(x);
    };
    solves(
      univariate(
        (x) => x - Math.log(x),
        guarded((x) => 1 - 1 / x),
        guarded((x) => 1 / x ** 2),
      ),
      [5],
      [1],
    );
  });

  test("converges at a minimum with no curvature", () => {
    solves(
      univariate(
        (x) => x ** 4,
        (x) => 4 * x ** 3,
        (x) => 12 * x * x,
      ),
      [1],
      [0],
      1e-4,
    );
    solves(
      univariate(
        (x) => 1 + (x - 2) ** 4,
        (x) => 4 * (x - 2) ** 3,
        (x) => 12 * (x - 2) ** 2,
      ),
      [1],
      [2],
      1e-3,
    );
  });

  test("converges where f cancels to zero", () => {
    solves(
      univariate((x) => 1 - Math.cos(x), Math.sin, Math.cos),
      [1],
      [0],
    );
    // Differences cannot see through rounding that the value of f does not show.
    if (kind === "f") return;
    solves(
      univariate(
        (x) => 1e6 + (x - 1) ** 2 + (x - 1) ** 4 - 1e6,
        (x) => 2 * (x - 1) + 4 * (x - 1) ** 3,
        (x) => 2 + 12 * (x - 1) ** 2,
      ),
      [3],
      [1],
      1e-4,
    );
  });

  test("converges on a curve of minima", () => {
    const problem = {
      f: ([a, b]) => (a * b - 3) ** 2,
      gradient: ([a, b]) => [2 * b * (a * b - 3), 2 * a * (a * b - 3)],
      hessian: ([a, b]) => [
        [2 * b * b, 4 * a * b - 6],
        [4 * a * b - 6, 2 * a * a],
      ],
    };
    const { x, status } = minimize(offer(problem), [1, 0.7]);
    expect([status, x[0] * x[1]]).toEqual(["converged", expect.closeTo(3, 6)]);
  });

  test.each([
    [1e-10, 0],
    [1e-10, 1],
    [7, 1e-11],
    [1e9, 1],
  ])("finds a minimizer of size %d from %d", (size, x0) => {
    const problem = univariate(
      (x) => (x / size - 1) ** 2,
      (x) => (2 * (x / size - 1)) / size,
      () => 2 / size ** 2,
    );
    solves(problem, [x0], [size], 1e-5 * size);
  });

  test("calls a plane unbounded, quickly", () => {
    const plane = {
      f: ([x, y]) => 2 * x - y,
      gradient: () => [2, -1],
      hessian: () => [
        [0, 0],
        [0, 0],
      ],
    };
    const { status, converged, iterations, evaluations } = minimize(offer(plane), [0, 0]);
    expect([status, converged]).toEqual(["unbounded", false]);
    expect(iterations).toBeLessThan(100);
    expect(evaluations.f).toBeLessThan(kind === "f" ? 500 : 150);
    expect(minimize(offer(affine(univariate(Math.exp, Math.exp, Math.exp), -1)), [0]).status).toBe("unbounded");
  });

  test("maximizes with the caller's sign", () => {
    const problem = affine(rosenbrock, -1, 5);
    const { x, f, converged, trace } = maximize(offer(problem), [-1.2, 1], { trace: true });
    expect([converged, f, trace[0].f]).toEqual([true, expect.closeTo(5, 9), problem.f([-1.2, 1])]);
    expect(distance(x, [1, 1])).toBeLessThan(1e-5);
  });

  test.skipIf(kind === "f").each([1, 1e-12, 1e12])(
    "points at a gradient with the wrong sign, at scale %d",
    (factor) => {
      const right = affine(rosenbrock, factor);
      const { converged, message, f } = minimize(offer({ ...right, gradient: affine(right, -1).gradient }), [-1.2, 1]);
      expect(converged).toBe(false);
      expect(message).toMatch(/gradient.*checkDerivatives/);
      expect(f).toBeLessThanOrEqual(right.f([-1.2, 1]));
    },
  );

  test.skipIf(kind === "f")("does not take a plateau for a minimum", () => {
    const { converged, x } = minimize(offer(affine(rosenbrock, 1, 1e17)), [-1.2, 1]);
    expect(converged).toBe(distance(x, [1, 1]) < 1e-6);
  });

  test.each([2, 5, 8, 12, 20])("a start at f ≈ exp(20·%i) lets no large f pass for zero", (rate) => {
    const terms = Array.from({ length: 11 }, (_, t) => `(a * exp(${t} * b) - ${2 * Math.exp(0.3 * t)})^2`);
    const growth = formula(terms.join(" + "));
    const hessian = (x) => [0, 2].map((first) => [...growth.hessian(x).subarray(first, first + 2)]);
    const { converged, x } = minimize(offer({ ...growth, hessian }), [1, rate], { maxIterations: 2000 });
    expect(converged).toBe(distance(x, [2, 0.3]) < 1e-5);
    if (rate === 2) expect(converged).toBe(true);
  });

  test("does not take a wall for a minimum", () => {
    for (const beyond of [1e10, Number.NaN, Infinity]) {
      const problem = univariate(
        (x) => (x < 1 ? (x - 2) ** 2 : beyond),
        (x) => 2 * (x - 2),
        () => 2,
      );
      const { converged, x } = minimize(offer(problem), [0]);
      expect([converged, x[0]]).toEqual([false, expect.closeTo(1, 4)]);
    }
  });
});

test("scale is the unit of the steps", () => {
  const units = [1e6, 1e-6];
  const inner = (x) => x.map((value, i) => value / units[i]);
  const stretched = {
    f: (x) => rosenbrock.f(inner(x)),
    gradient: (x) => inner(rosenbrock.gradient(inner(x))),
    hessian: (x) => rosenbrock.hessian(inner(x)).map((row, i) => inner(row).map((h) => h / units[i])),
  };
  const plain = minimize(rosenbrock, [-1.2, 1], { scale: 1, maxIterations: 8 });
  const scaled = minimize(stretched, [-1.2e6, 1e-6], { scale: units, maxIterations: 8 });
  expect(distance(inner(scaled.x), plain.x)).toBeLessThan(1e-8);
});

test("converges at a singular minimum whose Hessian drowns in its own rounding", () => {
  const terms = Array.from({ length: 30 }, (_, i) => (i < 28 ? `(x${i} + x${i + 1} + x29)^4` : ""));
  const objective = formula(`(x0 - x1)^2 + (x28 - x29)^2 + ${terms.filter(Boolean).join(" + ")}`);
  const x0 = objective.variables.map((name) => (Number(name.slice(1)) % 2 ? -1 : 1));
  const { converged, f, iterations } = minimize(objective, x0);
  expect([converged, f < 1e-20, iterations < 100]).toEqual([true, true, true]);
});

test("with f alone, goes on while a short step still takes most of f away", () => {
  const { converged, f } = minimize(([x, y]) => (x - 1e6) ** 2 + (y - 2e-6) ** 2 + (x * y - 2) ** 2, [1, 1]);
  expect([converged, f < 1e-7]).toEqual([true, true]);
});

test.each([
  ["moves the zero of the gradient", ([x, y]) => 1e6 * (y - x * x) ** 2 + (x - 1) ** 2, [-1.2, 1]],
  ["hides the way down", ([x, y]) => 1e8 * (y - x ** 3) ** 2 + (x - 1) ** 2, [1.1, 1.3]],
])("with f alone, a valley is followed to its end where the error of central differences %s", (_, f, x0) => {
  const { status, x } = minimize(f, x0);
  expect(status).toBe("converged");
  expect(distance(x, [1, 1])).toBeLessThan(2e-6);
});

test("a start that is all but zero gives no size to its variable", () => {
  expect(minimize(kinds.gradient(doubleWell), [Number.MIN_VALUE, 0]).f).toBeLessThan(1e-20);
});
