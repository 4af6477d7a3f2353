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

/** The area of a film over a square grid, which is pinned to a tilted rim. */
function soapFilm(side) {
  const height = (x, i, j) => (Math.min(i, j) < 0 || Math.max(i, j) === side ? 30 + i + j / 2 : x[i * side + j]);
  function area(x, gradient) {
    const push = (i, j, force) => {
      if (Math.min(i, j) >= 0 && Math.max(i, j) < side) gradient[i * side + j] += force;
    };
    let total = 0;
    for (let i = -1; i < side; i++) {
      for (let j = -1; j < side; j++) {
        const [u, v] = [height(x, i + 1, j + 1) - height(x, i, j), height(x, i + 1, j) - height(x, i, j + 1)];
        const cell = Math.sqrt(2 + u * u + v * v);
        total += cell;
        push(i + 1, j + 1, u / cell);
        push(i, j, -u / cell);
        push(i + 1, j, v / cell);
        push(i, j + 1, -v / cell);
      }
    }
    return { total, gradient };
  }
  const at = (x) => area(x, new Float64Array(x.length));
  return { f: (x) => at(x).total, gradient: (x) => at(x).gradient };
}

const start = (n) => Float64Array.from({ length: n }, (_, i) => 3 * Math.sin(i * i));
const smooth = (n) => Float64Array.from({ length: n }, (_, i) => 1 + Math.sin((i * i) / n));
const error = (x) => x.reduce((largest, value) => Math.max(largest, Math.abs(value - 1)), 0);
const course = ({ diagnostics }) => diagnostics.switches.map(({ to }) => to);

describe("many variables and only a gradient", () => {
  it("stays with L-BFGS on a well-conditioned problem", () => {
    const result = minimize(chain(0.1), start(10_000));
    expect(result.converged).toBe(true);
    expect(error(result.x)).toBeLessThan(1e-7);
    expect(course(result)).toEqual([]);
  });

  it("finds the band of an ill-conditioned problem, and turns to Newton's method", () => {
    const result = minimize(chain(1e5), start(3000));
    expect(result.converged).toBe(true);
    expect(error(result.x)).toBeLessThan(1e-7);
    expect(course(result)).toEqual(["newton"]);
    expect(result.diagnostics.counters.sparseDifferenceGroups).toBe(3);
    expect(result.evaluations.gradient).toBeLessThan(80);
  });

  it("gives L-BFGS a short first turn, unless its gradient falls briskly", () => {
    const firstSwitch = (stiffness) => minimize(chain(stiffness), smooth(2000)).diagnostics.switches[0].iteration;
    expect(firstSwitch(1e3)).toBeLessThan(20);
    expect(firstSwitch(1.5)).toBeGreaterThanOrEqual(30);
  });

  it("soon leaves Newton's method where it spends dear factorizations on rejected steps", () => {
    const result = minimize(soapFilm(60), new Float64Array(3600), { gradientTolerance: 1e-6 });
    const [there, back] = result.diagnostics.switches;
    expect(result.converged).toBe(true);
    expect(back.iteration - there.iteration).toBeLessThanOrEqual(3);
    expect(result.diagnostics.counters.sparseAnalyses).toBe(1);
  });

  it("meets a tolerance although a long sum rounds away the last gains", () => {
    // The chain of Freudenstein and Roth. Its terms are alike, so their rounding errors add up.
    const residuals = (x, y) => [x - 13 + ((5 - y) * y - 2) * y, x - 29 + ((1 + y) * y - 14) * y];
    function f(x) {
      let sum = 0;
      for (let i = 1; i < x.length; i++) for (const r of residuals(x[i - 1], x[i])) sum += r * r;
      return sum;
    }
    function gradient(x) {
      const slopes = new Float64Array(x.length);
      for (let i = 1; i < x.length; i++) {
        const [[r, s], y] = [residuals(x[i - 1], x[i]), x[i]];
        slopes[i - 1] += 2 * (r + s);
        slopes[i] += 2 * r * ((10 - 3 * y) * y - 2) + 2 * s * ((2 + 3 * y) * y - 14);
      }
      return slopes;
    }
    for (const n of [3000, 4000, 5000, 6000, 7000])
      expect(minimize({ f, gradient }, new Float64Array(n), { gradientTolerance: 1e-7 }).status).toBe("converged");
  });

  it("goes back to L-BFGS where there is no pattern, and to Newton's method on products if that is slow", () => {
    // The sum couples all the variables.
    const weights = start(210).map((_, i) => 10 ** (i / 30));
    const sum = (x) => x.reduce((total, value) => total + value - 1, 0);
    const f = (x) => x.reduce((total, value, i) => total + (weights[i] * (value - 1) ** 2) / 2, sum(x) ** 2 / 2);
    function gradient(x) {
      const shared = sum(x);
      return x.map((value, i) => weights[i] * (value - 1) + shared);
    }
    const result = minimize({ f, gradient }, start(210));
    expect(result.converged).toBe(true);
    expect(error(result.x)).toBeLessThan(1e-6);
    expect(course(result)).toEqual(["newton", "lbfgs", "newton"]);
  });

  it("tries steps of a few products on a vast problem, before it looks for a pattern", () => {
    const result = minimize(chain(1e4), start(30_000), { gradientTolerance: 1e-6 });
    expect(result.converged).toBe(true);
    expect(result.diagnostics.switches.map(({ reason }) => reason)).toEqual([
      "L-BFGS is slow",
      "a few products do not make a Newton step",
    ]);
  });

  it("takes the same steps with a detector of the caller's", () => {
    const idle = { name: "idle", start: () => ({ observe: () => undefined }) };
    const [plain, watched] = [[], [idle]].map((detectors) => minimize(chain(100), start(300), { detectors }));
    expect(watched.x).toEqual(plain.x);
    expect(watched.evaluations).toEqual(plain.evaluations);
  });

  it("keeps linear equalities", () => {
    const equality = { A: [start(300).fill(1)], b: [0] };
    const result = minimize(chain(0), start(300), { equality });
    expect(result.converged).toBe(true);
    expect(Math.max(...result.x.map(Math.abs))).toBeLessThan(1e-7);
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
