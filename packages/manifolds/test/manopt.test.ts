import { jsBackend as linalg } from "@arcopt/linalg-js";
import { describe, expect, test } from "vitest";
import { checkDerivativesOn, euclidean, manoptDefaults, minimizeOn, randomPoint, sphere } from "../src/index.js";
import { brockett, distance, eigenvalue, problems } from "./problems.js";

const ball = sphere(5);
const rayleigh = brockett([1]);
const run = (keywords, options) =>
  minimizeOn(ball, rayleigh, undefined, { linalg, ...manoptDefaults(ball, keywords), ...options });

test("the preset tests the gradient's norm, under any tolerance", () => {
  const space = euclidean(100);
  const objective = { f: (x) => Math.hypot(...x) ** 2 / 2, gradient: (x) => x.slice() };
  const from = (options) =>
    minimizeOn(space, objective, Array(100).fill(9e-10), { linalg, ...manoptDefaults(space), ...options });
  expect(Math.hypot(...from().gradient)).toBeLessThan(1e-9);
  expect(from({ gradientTolerance: 1e-8 })).toMatchObject({ iterations: 0, gradientNorm: expect.closeTo(9e-9, 20) });
  expect(from({ gradientMeasure: "largest" }).iterations).toBe(0);
});

test("σ follows Manopt's rule", () => {
  const { trace } = run({ σ: 3, σmin: 0.05, η1: 0.3, η2: 0.6, γ1: 0.25, γ2: 7 }, { trace: true });
  let sigma = 3;
  for (const { rho, weight, accepted } of trace.slice(1)) {
    sigma = rho >= 0.6 ? Math.max(0.05, sigma / 4) : rho >= 0.3 ? sigma : 7 * sigma;
    expect([weight, accepted]).toEqual([expect.closeTo(sigma, 12), rho >= 0.3]);
  }
  expect(sigma).toBe(0.05);
});

test("maxIterLanczos and θ reach the subsolver, and a bad keyword is named", () => {
  expect(run({ maxIterLanczos: 1, θ: 1e-9 }).reason).toBe("lanczos-vectors");
  expect(() => manoptDefaults(ball, { η1: 0.95 })).toThrow(/η1 .* η2/);
  expect(() => manoptDefaults(ball, { sigma: 1 })).toThrow(/Unknown option "sigma"/);
});

test("a denominator that is not positive is reported, and the best point is kept", () => {
  const result = run({}, { subsolver: ({ gradient }) => gradient.map((entry) => entry / 100) });
  expect(result).toMatchObject({
    status: "stalled",
    reason: "denominator",
    message: expect.stringMatching(/denominator/),
  });
  expect(distance(result.x, randomPoint(ball))).toBeLessThan(1e-15);
});

describe.each(Object.entries(problems))("the model on %s", (_, { manifold, objective, error }) => {
  const inner = { linalg, derivatives: "riemannian" };

  test("is an objective that another solver can minimize", () => {
    const subsolver = (model) => minimizeOn(model.tangentSpace, model.objective, model.start, inner).x;
    const result = minimizeOn(manifold, objective, undefined, { linalg, subsolver, gradientTolerance: 1e-7 });
    expect(result.converged).toBe(true);
    expect(error(result.x)).toBeLessThan(1e-5);
  });

  test("has the right value and derivatives", () => {
    expect.assertions(5);
    function subsolver(model) {
      expect(model.objective.f(model.start)).toBe(objective.f(model.x));
      expect(checkDerivativesOn(model.tangentSpace, model.objective, undefined, inner).ok).toBe(true);
      const { x } = minimizeOn(model.tangentSpace, model.objective, model.start, inner);
      expect(model.firstOrderProgress(x)).toBe(true);
      expect(model.firstOrderProgress(model.start)).toBe(false);
      expect(model.firstOrderProgress(model.gradient, 1e30)).toBe(false);
      return x;
    }
    minimizeOn(manifold, objective, undefined, { linalg, subsolver, maxIterations: 1 });
  });
});

test("initialTangentVector is the subsolver's start, projected", () => {
  const starts = [];
  function subsolver({ start, tangentSpace, objective }) {
    starts.push([...start]);
    return minimizeOn(tangentSpace, objective, start, { linalg, derivatives: "riemannian" }).x;
  }
  const options = { linalg, subsolver, initialTangentVector: [1, 2, 0, 0, 0], gradientTolerance: 1e-7 };
  expect(minimizeOn(ball, rayleigh, [1, 0, 0, 0, 0], options).f).toBeCloseTo(eigenvalue(5, 1), 10);
  expect(starts[0]).toEqual([0, 2, 0, 0, 0]);
  expect(() => run({}, { initialTangentVector: [1] })).toThrow(/initialTangentVector must have 5 entries/);
});
