// Small problems with exact answers, on which a status is easily wrong.
import { formula, maximize, minimize } from "arcopt";
import { describe, expect, test } from "vitest";

const near = (values: number[], digits = 6) => values.map((value) => expect.closeTo(value, digits));

/** Solves a problem given as text, with exact derivatives up to `order`. */
function solve(order: number, text: string, start: number[], limits: string[], options = {}) {
  const whole = formula(text, { variables: ["x", "y", "z"].slice(0, start.length) });
  const objective = Object.fromEntries(
    ["f", "gradient", "hessian"].slice(0, order + 1).map((key) => [key, whole[key]]),
  );
  const constraints = limits.map((name) => {
    const { values, jacobian, hessian, lower, upper } = whole.constraint(name);
    return { name, values, lower, upper, ...(order > 0 && { jacobian }), ...(order > 1 && { hessian }) };
  });
  return minimize(objective, start, { constraints, ...options });
}

describe.each([0, 1, 2])("with derivatives up to order %i", (order) => {
  test.each([
    ["a start at the constrained maximum", "x", [1, 0], ["x^2 + y^2 == 1"], {}, -1],
    ["a start where the Jacobian is zero", "x^2 + y^2", [0, 0], ["x * y == 1"], {}, 2],
    ["a start where its curvature is zero too", "x^2 + y^2 + z^2", [0, 0, 0], ["x * y * z >= 1"], {}, 3],
    ["a saddle on a limit with no multiplier", "y^2 - x^2", [0, 0], ["0 <= x <= 1"], {}, -1],
    [
      "a corner whose lowest direction is blocked",
      "3*x*y - x^2 + y^2",
      [0, 0],
      ["x >= 0", "y >= 0", "x + y <= 1"],
      {},
      -1,
    ],
    ["an inflection along the constraint", "x^3", [0, 0], ["x == y", "y >= -1"], {}, -1],
    ["an inflection that the run creeps towards", "x^3 + z^2", [1, 1, 1], ["x == y", "y >= -1"], {}, -1],
    ["a minimum on a corner of a saddle", "x * y", [0, 0], ["x >= 0", "y >= 0"], {}, 0],
    ["a whole circle of minima", "x^2 + y^2", [0.3, 0.1], ["x^2 + y^2 >= 1"], {}, 1],
    ["no objective", "0 * x", [3, 1], ["x^2 + y^2 == 1", "x == y"], {}, 0],
    ["constraints that depend on each other", "x + y", [2, 1], ["x^2 + y^2 == 2", "(x^2 + y^2)^2 == 4"], {}, -2],
    ["a degenerate vertex", "-x - y", [0, 0], ["x <= 1", "y <= 1", "x + y <= 2", "2*x + y <= 3"], {}, -2],
    ["complementarity", "(x - 1)^2 + (y - 1)^2", [0.5, 0.4], ["x * y <= 0"], { lower: 0 }, 1],
    [
      "Wächter and Biegler's example",
      "x",
      [-2, 3, 1],
      ["x^2 - y == 1", "x - z == 0.5"],
      { lower: [-Infinity, 0, 0] },
      1,
    ],
    [
      "a function that is not finite on its bounds",
      "x*log(x) + y*log(y) + 9*y",
      [0.5, 0.5],
      ["x + y == 1"],
      { lower: 0 },
      -Math.log1p(Math.exp(-9)),
    ],
    ["a constraint that is not finite nearby", "x + y", [5, 0.1], ["log(x) + log(y) >= 0"], {}, 2],
    ["a fixed variable", "x + y", [1, 0], ["x^2 + y^2 <= 2"], { lower: [1, -9], upper: [1, 9] }, 0],
    ["a start that is tiny by accident", "(x - 2)^2 + (y - 2)^2", [1e-12, 1], ["x^2 + y^2 <= 2"], {}, 2],
    ["a far start", "x + y", [1e6, -3e5], ["x^2 + y^2 <= 2"], {}, -2],
  ])("solves %s", (_, text, start, limits, options, least) => {
    const result = solve(order, text, start, limits, options);
    expect(result).toMatchObject({ status: "converged", f: expect.closeTo(least, 6) });
    expect(result.violation).toBeLessThan(1e-8);
  });

  test("approaches a minimum that has no multipliers, and claims nothing far from it", () => {
    const result = solve(order, "(x - 2)^2 + y^2", [-2, -2], ["(1 - x)^3 - y >= 0"], { lower: 0 });
    expect([...result.x]).toEqual(near([1, 0], 2));
  });

  test("names the constraints in conflict, and returns the point between them", () => {
    const result = solve(order, "x^2 + y^2", [5, 1], ["x >= 3", "y <= 7", "x <= 1"]);
    expect(result).toMatchObject({ status: "infeasible", converged: false, violation: expect.closeTo(1, 5) });
    expect(result.message).toContain('"x >= 3" and "x <= 1" cannot hold together');
  });

  test("names a bound that is in conflict", () => {
    const { status, message, x } = solve(order, "x + y", [0, 0], ["x + y >= 3"], { upper: 1 });
    expect([status, ...x]).toEqual(["infeasible", 1, 1]);
    expect(message).toContain("the upper bound of x[1]");
  });

  test("finds a single constraint infeasible", () => {
    const result = solve(order, "x + y", [1, 2], ["x^2 + y^2 == -1"]);
    expect(result).toMatchObject({ status: "infeasible", violation: expect.closeTo(1, 6) });
  });

  test("sees that there is no minimum", () => {
    expect(solve(order, "-x - y", [0, 0], ["x - y <= 1"]).status).toBe("unbounded");
    expect(solve(order, "y", [1, 1], ["x * y == 1"], { lower: 0 }).converged).toBe(false);
  });

  test("does not let a loose gradientTolerance pass an infeasible point or a maximum", () => {
    const options = { gradientTolerance: 1e-3 };
    expect([...solve(order, "x^2", [0], ["x >= 1"], options).x]).toEqual(near([1]));
    expect([...solve(order, "x", [1, 0], ["x^2 + y^2 == 1"], options).x]).toEqual(near([-1, 0], 2));
  });
});

const disk = { values: ([x, y]) => x * x + y * y, upper: 2 };

test("a multiplier is the rate at which the optimum changes with its limit, for a maximum too", () => {
  expect(minimize(([x, y]) => x + y, [0, 0], { constraints: disk }).multipliers[0]).toBeCloseTo(-0.5, 7);
  expect(maximize(([x, y]) => x + y, [0, 0], { constraints: disk }).multipliers[0]).toBeCloseTo(0.5, 7);
});

test("a tiny limit is not taken for zero", () => {
  const { x } = minimize(([x, y]) => x + y, [0, 0], { lower: 0, constraints: { A: [[1, 2]], lower: 2e-12 } });
  expect([x[0], 1e12 * x[1]]).toEqual(near([0, 1]));
});

test.each([undefined, 1e-6])("noise in f is not taken for convergence far from the minimum (noise: %s)", (noise) => {
  for (let seed = 1; seed < 9; seed++) {
    let state = 7919 * seed;
    const noisy = ([x, y]) => {
      state = (state * 16807) % 2147483647;
      return x + y + 1e-6 * (state / 2147483647 - 0.5);
    };
    const { converged, x } = minimize(noisy, [0.3, 0], { constraints: disk, noise });
    expect(x[0] + x[1] + 2).toBeLessThan(converged ? 1e-4 : 1e-2);
  }
});

test("a wrong Jacobian is not taken for convergence or for infeasibility", () => {
  const constraints = { ...disk, jacobian: ([x, y]) => [-2 * x, -2 * y] };
  const result = minimize(([x, y]) => x + y, [3, 2], { constraints });
  expect(result).toMatchObject({ status: "stalled", message: expect.stringContaining("checkDerivatives") });
});

test("a run that is cut short returns its best feasible point, with that point's violation", () => {
  for (let maxIterations = 0; maxIterations < 6; maxIterations++) {
    const result = minimize(([x, y]) => x + 3 * y, [1, 0], { constraints: disk, maxIterations });
    expect(result.violation).toBe(Math.max(disk.values(result.x) - 2, 0));
    expect(result.violation).toBeLessThan(1e-6);
  }
});

test("a constraint that is not finite at the start is named", () => {
  const result = minimize(([x]) => x, [-1], { constraints: [{ values: ([x]) => [x, Math.log(x)], lower: 0 }] });
  expect(result).toMatchObject({ status: "non-finite", message: expect.stringContaining("row 1 of constraints[0]") });
});
