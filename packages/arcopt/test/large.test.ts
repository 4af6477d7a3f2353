import { describe, expect, it } from "vitest";
import { lbfgs, lpsb, lsr1, minimize } from "../src/index.js";

/** Half the squared distance to (1, …, 1), plus springs of the given stiffness between neighbours and to the ends. */
function chain(stiffness, round = (value) => value) {
  const pull = (x, i) => x[i] - 1 + stiffness * (2 * x[i] - (x[i - 1] ?? 1) - (x[i + 1] ?? 1));
  return {
    f: (x) => x.reduce((sum, value, i) => sum + ((value - 1) * pull(x, i)) / 2, 0),
    gradient(x) {
      const rounded = x.map(round);
      return rounded.map((_, i) => round(pull(rounded, i)));
    },
  };
}

const start = (n) => Float64Array.from({ length: n }, (_, i) => 3 * Math.sin(i * i));
const error = (x) => x.reduce((largest, value) => Math.max(largest, Math.abs(value - 1)), 0);
const course = ({ diagnostics }) => diagnostics.switches.map(({ to }) => to);

describe("many variables and only a gradient", () => {
  it("stays with Newton's method while its steps are cheap", () => {
    const result = minimize(chain(0.1), start(10_000));
    expect(result.converged).toBe(true);
    expect(error(result.x)).toBeLessThan(1e-7);
    expect(course(result)).toEqual([]);
  });

  it("turns to L-BFGS when they are not", () => {
    const result = minimize(chain(100), start(300));
    expect(result.converged).toBe(true);
    expect(error(result.x)).toBeLessThan(1e-6);
    expect(course(result)).toEqual(["lbfgs"]);
  });

  it("returns to Newton's method when L-BFGS is slow", () => {
    const weights = start(210).map((_, i) => 10 ** (i / 30));
    const f = (x) => x.reduce((sum, value, i) => sum + (weights[i] * (value - 1) ** 2) / 2, 0);
    const result = minimize({ f, gradient: (x) => x.map((value, i) => weights[i] * (value - 1)) }, start(210));
    expect(result.converged).toBe(true);
    expect(error(result.x)).toBeLessThan(1e-6);
    expect(course(result)).toEqual(["lbfgs", "newton"]);
  });

  it("copes with a gradient in single precision", () => {
    const result = minimize(chain(10, Math.fround), start(500), { gradientTolerance: 1e-4 });
    expect(result.converged).toBe(true);
    expect(error(result.x)).toBeLessThan(1e-3);
  });

  it("leaves a saddle that the gradient never shows", () => {
    const f = (x) => x.reduce((sum, value, i) => sum + (i === 7 ? (value * value - 1) ** 2 : value * value), 0);
    const gradient = (x) => x.map((value, i) => (i === 7 ? 4 * value * (value * value - 1) : 2 * value));
    const x0 = start(1000).fill(0, 7, 8);
    expect(Math.abs(minimize({ f, gradient }, x0).x[7])).toBeCloseTo(1, 6);
  });
});

it.each([undefined, lbfgs(), lsr1(), lpsb()])(
  "meets the optimality conditions in a box, in any scale (%#)",
  (curvature) => {
    const upper = start(9000).map((value) => 1 + value / 3);
    const scale = upper.map((_, i) => 1 + (i % 2));
    const objective = chain(0.5);
    const { x, converged } = minimize(objective, start(9000), { upper, scale, curvature, gradientTolerance: 1e-5 });
    const gradient = objective.gradient(x);
    expect(converged).toBe(true);
    expect(x.filter((value, i) => value === upper[i]).length).toBeGreaterThan(1000);
    expect(
      x.every((value, i) => value <= upper[i] && Math.abs(Math.min(value - gradient[i], upper[i]) - value) <= 1e-5),
    ).toBe(true);
  },
);
