import {
  allOf,
  anyOf,
  classicalControl,
  gradientBelow,
  lanczos,
  objectiveChangeBelow,
  trustRegionControl,
} from "@arcopt/core";
import { jsBackend as linalg } from "@arcopt/linalg-js";
import { describe, expect, test } from "vitest";
import {
  checkDerivativesOn,
  conjugateGradients,
  euclidean,
  grassmann,
  manoptDefaults,
  minimizeOn,
  oblique,
  positiveDefinite,
  product,
  randomPoint,
  rotations,
  sphere,
  stiefel,
} from "../src/index.js";
import {
  brockett,
  distance,
  eigenvalue,
  eigenvectors,
  geometricMean,
  matrix,
  multiply,
  problems,
  riemannian,
  transpose,
} from "./problems.js";

const rayleigh = brockett([1]);
const withoutHessian = ({ f, gradient }) => ({ f, gradient });

describe.each(Object.entries(problems))("%s", (_, problem) => {
  const { manifold, objective, error, saddle } = problem;
  const intrinsic = riemannian(problem, linalg);
  test.each([
    ["Euclidean derivatives", objective, {}],
    ["a gradient alone", withoutHessian(objective), {}],
    ["f alone", objective.f, {}],
    ["Riemannian derivatives", intrinsic, { derivatives: "riemannian" }],
    ["a Riemannian gradient alone", withoutHessian(intrinsic), { derivatives: "riemannian" }],
    ["conjugate gradients", objective, { subsolver: conjugateGradients() }],
    ["a trust region", objective, { control: trustRegionControl() }],
    ["Manopt's defaults", objective, manoptDefaults(manifold)],
  ])("matches its closed form with %s", (name, given, options) => {
    for (const [x0, seed] of [[saddle], [undefined, 1], [undefined, 2], [undefined, 3]]) {
      const result = minimizeOn(manifold, given, x0, { linalg, seed, ...options });
      expect(result.status, result.message).toBe("converged");
      expect(error(result.x)).toBeLessThan(name === "f alone" ? 1e-6 : 1e-8);
      expect(result.f).toBe(objective.f(result.x));
    }
  });

  test("passes the derivative check, also at the solution, and fails it with a wrong derivative", () => {
    const solution = minimizeOn(manifold, objective, undefined, { linalg }).x;
    for (const [given, derivatives] of [
      [objective, "euclidean"],
      [intrinsic, "riemannian"],
    ]) {
      const check = (changes, x) => checkDerivativesOn(manifold, { ...given, ...changes }, x, { linalg, derivatives });
      for (const x of [undefined, saddle, solution]) expect(check({}, x)).toMatchObject({ ok: true });
      expect(check({ f: (x) => 1.001 * given.f(x) }).message).toMatch(/^gradient gives/);
      const hessianProduct = (x, v, out) => (given.hessianProduct(x, v, out) ?? out).map((entry) => 1.01 * entry);
      expect(check({ hessianProduct }).message).toMatch(/^hessianProduct has/);
    }
  });
});

test("the Rayleigh quotient ends on the sphere, with the Riemannian gradient", () => {
  const { f, x, gradient } = minimizeOn(sphere(10), rayleigh, undefined, { linalg });
  expect(f).toBeCloseTo(0.0810140528, 10);
  expect(Math.abs(Math.hypot(...x) - 1)).toBeLessThan(1e-15);
  expect(Math.hypot(...gradient)).toBeLessThan(1e-8);
});

test("the check says that a Riemannian gradient is not tangent", () => {
  const check = checkDerivativesOn(sphere(10), rayleigh, undefined, { linalg, derivatives: "riemannian" });
  expect(check).toMatchObject({
    ok: false,
    message: expect.stringMatching(/^gradient is not tangent to sphere\(10\)/),
  });
});

test.each([1e-9, 1e9])("the mean of matrices of size %d is found from the identity", (scale) => {
  const { manifold, objective, error } = geometricMean(scale);
  for (const given of [objective, withoutHessian(objective)]) {
    for (const gradientTolerance of [undefined, 1e-9]) {
      const result = minimizeOn(manifold, given, [1, 0, 0, 1], { linalg, gradientTolerance });
      expect(result.status).toBe("converged");
      expect(error(result.x)).toBeLessThan(1e-8);
    }
  }
});

test("a saddle among positive definite matrices is left", () => {
  // With t = ln X₀₀, (t² − 1)² has a maximum at the identity.
  const f = (x) => (Math.log(x[0]) ** 2 - 1) ** 2 + (x[1] ** 2 + x[2] ** 2) + (x[3] - 1) ** 2;
  const gradient = (x) => [(4 * Math.log(x[0]) * (Math.log(x[0]) ** 2 - 1)) / x[0], 2 * x[1], 2 * x[2], 2 * (x[3] - 1)];
  const { converged, x } = minimizeOn(positiveDefinite(2), { f, gradient }, [1, 0, 0, 1], { linalg });
  expect(converged).toBe(true);
  expect(Math.abs(Math.log(x[0]))).toBeCloseTo(1, 8);
});

test.each([
  [stiefel(10, 3), 3],
  [stiefel(10, 3, { retraction: "polar" }), 3],
  [grassmann(10, 3, { retraction: "exponential" }), 3],
  [rotations(5, { retraction: "exponential" }), 5],
  [sphere(10, { retraction: "exponential" }), 1],
])("every call of 1,000 iterations is on the manifold (%#)", (manifold, p) => {
  const n = manifold.size / p;
  const objective = brockett(manifold.name.startsWith("grassmann") ? [1, 1, 1] : [5, 4, 3, 2, 1].slice(0, p));
  let worst = 0;
  const gradient = (x) => {
    worst = Math.max(
      worst,
      distance(
        multiply(transpose(x, n, p), x, p, n, p),
        matrix(p, p, (i, j) => +(i === j)),
      ),
    );
    return objective.gradient(x);
  };
  const options = { linalg, maxIterations: 1000, control: classicalControl({ sigma: 1e8, minSigma: 1e8 }) };
  expect(minimizeOn(manifold, { f: objective.f, gradient }, undefined, options).iterations).toBe(1000);
  expect(worst).toBeLessThan(1e-12);
});

test("a product gives the leading singular pair, and oblique columns are independent", () => {
  const pair = product(sphere(2), sphere(2), euclidean(1));
  const f = (x) => {
    const [u, v, [t]] = pair.split(x);
    return -(3 * u[0] * v[0] + 4 * u[1] * v[0] + 5 * u[1] * v[1]) + (t - 7) ** 2;
  };
  expect(minimizeOn(pair, f, undefined, { linalg })).toMatchObject({
    converged: true,
    f: expect.closeTo(-Math.sqrt(45), 10),
  });
  expect(minimizeOn(oblique(6, 2), brockett([1, -1]), undefined, { linalg }).f).toBeCloseTo(
    eigenvalue(6, 1) - eigenvalue(6, 6),
    12,
  );
});

test("a dense Hessian serves as well as products", () => {
  const hessian = () => matrix(10, 10, (i, j) => (i === j ? 4 : Math.abs(i - j) === 1 ? -2 : 0));
  const objective = { ...withoutHessian(rayleigh), hessian };
  const result = minimizeOn(sphere(10), objective, undefined, { linalg });
  expect(result.f).toBeCloseTo(eigenvalue(10, 1), 12);
  expect(result.evaluations.hessian).toBeGreaterThan(0);
  expect(checkDerivativesOn(sphere(10), objective, undefined, { linalg }).ok).toBe(true);
});

test("the caller's function solves the subproblem, and a saddle is still left", () => {
  let calls = 0;
  function cauchy({ gradient, hessianProduct, inner, sigma }) {
    calls++;
    const size = Math.sqrt(inner(gradient, gradient));
    const bend = inner(gradient, hessianProduct(gradient)) / size ** 2;
    return gradient.map((entry) => (-2 * entry) / (bend + Math.sqrt(bend ** 2 + 4 * sigma * size)));
  }
  const result = minimizeOn(sphere(5), rayleigh, eigenvectors(5, [2]), {
    linalg,
    subsolver: cauchy,
    gradientTolerance: 1e-7,
  });
  expect(result).toMatchObject({ converged: true, f: expect.closeTo(eigenvalue(5, 1), 10) });
  expect(calls).toBeGreaterThan(0);
  expect(() => minimizeOn(sphere(5), rayleigh, undefined, { linalg, subsolver: () => [1] })).toThrow(
    /subsolver's step/,
  );
});

test("conjugate gradients take the steps that Lanczos takes", () => {
  const run = (subsolver) =>
    minimizeOn(sphere(10), rayleigh, undefined, { linalg, subsolver, control: classicalControl(), maxIterations: 2 });
  expect(distance(run(conjugateGradients({ tolerance: 1e-10 })).x, run(lanczos({ tolerance: 1e-10 })).x)).toBeLessThan(
    1e-8,
  );
});

test("Manopt's preset starts from its σ, and stops when the Lanczos vectors run out", () => {
  const { trace } = minimizeOn(sphere(5), rayleigh, undefined, { linalg, ...manoptDefaults(sphere(5)), trace: true });
  expect(trace[1].lambda / trace[1].stepNorm).toBeCloseTo(50, 6);
  const large = sphere(2000);
  expect(minimizeOn(large, brockett([1e6]), undefined, { linalg, ...manoptDefaults(large) }).reason).toBe(
    "lanczos-vectors",
  );
});

test("stopping rules compose", () => {
  const stop = anyOf(allOf(gradientBelow(1e-2), objectiveChangeBelow(1e-2)), gradientBelow(0));
  expect(minimizeOn(sphere(10), rayleigh, undefined, { linalg, stop }).reason).toBe("gradient and objective");
});

test("a manifold of one point is solved at once", () => {
  for (const manifold of [sphere(1), rotations(1), grassmann(3, 3)]) {
    expect(minimizeOn(manifold, (x) => x[0], undefined, { linalg })).toMatchObject({ converged: true, iterations: 0 });
  }
});

test("a start may be off by rounding, and no further", () => {
  const start = (manifold, x0) => minimizeOn(manifold, (x) => x[0], x0, { linalg, maxIterations: 0 }).x;
  const rounded = new Float32Array(randomPoint(sphere(4)));
  expect(Math.hypot(...start(sphere(4), rounded))).toBeCloseTo(1, 15);
  expect(() => start(sphere(2), [1, 1])).toThrow("x0 is not a point of sphere(2): it is off by 0.41.");
  for (const [manifold, x0] of [
    [sphere(2), [0, 0]],
    [stiefel(2, 2), [1, 1, 0, 0]],
    [rotations(2), [0, 1, 1, 0]],
    [positiveDefinite(2), [1, 2, 2, 1]],
    [positiveDefinite(2), [1, 0.5, 0, 1]],
    [product(euclidean(1), sphere(1)), [1, 2]],
  ]) {
    expect(() => start(manifold, x0)).toThrow(/x0 is not a point of/);
  }
});

test("bad arguments are named", () => {
  const run =
    (options, objective = rayleigh, x0 = undefined) =>
    () =>
      minimizeOn(sphere(3), objective, x0, { linalg, ...options });
  expect(run({ derivative: "riemannian" })).toThrow(/Did you mean "derivatives"/);
  expect(run({ lower: 0 })).toThrow(/Unknown option "lower"/);
  expect(run({ seed: 0.5 })).toThrow(/seed/);
  expect(run({ subsolver: "cg" })).toThrow(/subsolver/);
  expect(run({ linalg: undefined })).toThrow(/linalg/);
  expect(run({ derivatives: "riemannian" }, rayleigh.f)).toThrow(/needs an objective with a gradient/);
  expect(run({}, rayleigh, [1, 0])).toThrow(/x0 must have 3 entries/);
  expect(() => minimizeOn(sphere, rayleigh, undefined, { linalg })).toThrow(/manifold must be/);
  expect(() => stiefel(2, 3)).toThrow(/p must not exceed n/);
  expect(() => sphere(Infinity)).toThrow(RangeError);
  expect(() => stiefel(3, 2, { retraction: "exponential" })).toThrow(/"qr", "polar"/);
});

test.each([1e-6, 1e-12])("a start with the eigenvalue %d is not taken for a minimum", (least) => {
  const identity = [1, 0, 0, 1];
  const gradient = (x) => x.map((entry, k) => entry - identity[k]);
  const f = (x) => Math.hypot(...gradient(x)) ** 2 / 2;
  const { x } = minimizeOn(positiveDefinite(2), { f, gradient }, [2, 0, 0, least], { linalg });
  expect(distance(x, identity)).toBeLessThan(1e-8);
});

test("a preconditioner keeps the steps tangent", () => {
  const precondition = (_, v) => v.map((entry, k) => entry / (1 + k));
  const { converged, f } = minimizeOn(sphere(10), { ...rayleigh, precondition }, undefined, { linalg });
  expect(converged).toBe(true);
  expect(f).toBeCloseTo(eigenvalue(10, 1), 12);
});
