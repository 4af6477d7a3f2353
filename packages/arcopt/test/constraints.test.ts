import { box } from "@arcopt/bounds";
import { bfgs, lbfgs, lineSearch, lsr1, quadraticControl, sr1 } from "@arcopt/qn";
import { describe, expect, test } from "vitest";
import { minimize } from "../src/index.js";

// A weighted distance, with the multiplier −0.6 on the simplex.
const target = [1, 0.6, -1, 0.4];
const weights = [1, 2, 3, 6];
function f(x: Float64Array): number {
  if (x.some((value) => value < 0)) throw new Error("Called outside the box.");
  return x.reduce((sum, value, i) => sum + (weights[i] * (value - target[i]) ** 2) / 2, 0);
}
const gradient = (x: Float64Array) => x.map((value, i) => weights[i] * (value - target[i]));
const sparseHessian = () => ({ rows: [0, 1, 2, 3], columns: [0, 1, 2, 3], values: weights });

describe.each([
  ["bounds", {}, [1, 0.6, 0, 0.4]],
  ["bounds and an equality", { equality: { A: [[1, 1, 1, 1]], b: [1] } }, [0.4, 0.3, 0, 0.3]],
])("with %s", (_, constraints, solution) => {
  test.each([
    ["values alone", { f }, {}],
    ["a gradient", { f, gradient }, {}],
    ["a sparse Hessian", { f, gradient, sparseHessian }, {}],
    ["SR1", { f, gradient }, { curvature: sr1() }],
    ["L-BFGS", { f, gradient }, { curvature: lbfgs() }],
    ["L-SR1 and a scale", { f, gradient }, { curvature: lsr1(), scale: [1, 2, 3, 4] }],
    ["a fixed lambda", { f, gradient }, { curvature: bfgs(), control: quadraticControl() }],
    ["a line search", { f, gradient }, { strategy: lineSearch({ curvature: bfgs() }) }],
  ])("the minimum is found by %s", (_, objective, options) => {
    const result = minimize(objective, [0, 2, 2, 0], { lower: 0, ...constraints, ...options });
    expect(result).toMatchObject({ converged: true, activeBounds: { lower: [2], upper: [] } });
    expect([...result.x]).toEqual(solution.map((value) => expect.closeTo(value, 5)));
  });
});

test("bounds do not go with a domain of the caller's", () => {
  expect(() => minimize(f, target, { lower: 0, domain: box() })).toThrow(/either domain, or lower/);
});
