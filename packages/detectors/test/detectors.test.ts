import { classicalControl, denseModel, done, minimize, newtonFirst } from "@arcopt/core";
import { flatRidge, healthyBasin, stagnation } from "@arcopt/detectors";
import { jsBackend as linalg } from "@arcopt/linalg-js";
import { polish } from "@arcopt/qn";
import { describe, expect, test } from "vitest";

const rosenbrock = {
  f: ([x, y]) => (1 - x) ** 2 + 100 * (y - x * x) ** 2,
  gradient: ([x, y]) => [-2 * (1 - x) - 400 * x * (y - x * x), 200 * (y - x * x)],
  hessian: ([x, y]) => [1200 * x * x - 400 * y + 2, -400 * x, -400 * x, 200],
};

const ridge = {
  f: ([x, y]) => (x - 1) ** 2 + 1e-4 * Math.hypot(1, y - 3000),
  gradient: ([x, y]) => [2 * (x - 1), (1e-4 * (y - 3000)) / Math.hypot(1, y - 3000)],
  hessian: ([, y]) => [2, 0, 0, 1e-4 / Math.hypot(1, y - 3000) ** 3],
};

const terms = ([x, y]) => [Math.exp(x + 3 * y - 0.1), Math.exp(x - 3 * y - 0.1), Math.exp(-x - 0.1)];
const from = (combine) => (x) => combine(...terms(x));
const exponentials = {
  f: from((a, b, c) => a + b + c),
  gradient: from((a, b, c) => [a + b - c, 3 * (a - b)]),
  hessian: from((a, b, c) => [a + b + c, 3 * (a - b), 3 * (a - b), 9 * (a + b)]),
};

const reasons = (result) => result.diagnostics.switches.map(({ reason }) => reason);

describe("flatRidge", () => {
  const options = { linalg, control: classicalControl({ minSigma: 1e-6, penalized: false }), trace: true };

  test("crosses a ridge in a fraction of the iterations", () => {
    const plain = minimize(ridge, [0, 0], options);
    const result = minimize(ridge, [0, 0], { ...options, detectors: [flatRidge()] });
    expect(result.converged).toBe(true);
    expect(result.x[1]).toBeCloseTo(3000, 4);
    expect(result.iterations).toBeLessThan(plain.iterations / 4);
    const [switched] = result.diagnostics.switches;
    expect(result.diagnostics).toMatchObject({
      strategy: "trust-region",
      switches: [{ detector: "flat-ridge", from: "cubic" }],
    });
    expect(result.trace[switched.iteration].switched).toEqual(switched);
    expect(result.trace[switched.iteration + 1].kind).toBe("trust-region");
  });

  test("leaves a curved valley alone", () => {
    expect(minimize(rosenbrock, [-1.2, 1], { ...options, detectors: [flatRidge()] })).toEqual(
      minimize(rosenbrock, [-1.2, 1], options),
    );
  });

  test.each([
    { window: 400 },
    { maxSigma: 1e-7 },
    { rhoTolerance: 0 },
    { gradientRatio: 1.1 },
    { gradientFloor: 1e-3 },
    { maxEigenvalue: 0 },
  ])("needs every sign: %o", (setting) =>
    expect(reasons(minimize(ridge, [0, 0], { ...options, detectors: [flatRidge(setting)] }))).toEqual([]),
  );

  test("keeps no state between runs", () => {
    const shared = { ...options, detectors: [flatRidge()] };
    expect(minimize(ridge, [0, 0], shared)).toEqual(minimize(ridge, [0, 0], shared));
  });
});

describe("healthyBasin", () => {
  const options = { linalg, control: newtonFirst(classicalControl()), gradientTolerance: 1e-5, trace: true };
  const run = (strategy, setting) =>
    minimize(exponentials, [2, 3], { ...options, detectors: [healthyBasin(strategy, { window: 3, ...setting })] });

  test("saves at least half of the Hessians", () => {
    const result = run(polish());
    expect(result.converged).toBe(true);
    expect(result.f).toBeCloseTo(2 * Math.SQRT2 * Math.exp(-0.1), 9);
    expect(result.diagnostics.switches).toEqual([
      { iteration: 3, detector: "healthy-basin", reason: "healthy basin", from: "cubic", to: "polish" },
    ]);
    expect(result.evaluations.hessian).toBeLessThanOrEqual(
      minimize(exponentials, [2, 3], options).evaluations.hessian / 2,
    );
  });

  test("stays silent in a curved valley", () => {
    const result = minimize(rosenbrock, [-1.2, 1], { ...options, detectors: [healthyBasin(polish())] });
    expect(reasons(result)).toEqual([]);
    expect(result.evaluations).toEqual(minimize(rosenbrock, [-1.2, 1], options).evaluations);
  });

  test.each([{ window: 30 }, { minRho: 2 }, { minEigenvalue: 1e6 }, { gradientRatio: 1e-9 }, { gradientFloor: 1e6 }])(
    "needs every sign: %o",
    (setting) => expect(reasons(run(polish(), setting))).toEqual([]),
  );

  test("goes back from a polish that fails, and waits before the next", () => {
    const failing = polish({ search: { name: "failing", search: () => done(undefined) } });
    const result = run(failing, { maxFailures: 2, coolDown: 4 });
    expect(result.converged).toBe(true);
    expect(result.diagnostics.switches.slice(0, 3).map(({ iteration, to }) => [iteration, to])).toEqual([
      [3, "polish"],
      [5, "cubic"],
      [10, "polish"],
    ]);
  });
});

describe("stagnation", () => {
  const bowl = { f: ([x, y]) => x * x + y * y, gradient: ([x, y]) => [2 * x, 2 * y] };
  /** A model that is far too stiff until it is refreshed, when it becomes `healed·I`. */
  const stiff = (healed) => ({
    name: "stiff",
    start() {
      let size = 1e14;
      return { model: () => done(denseModel(Float64Array.of(size, 0, 0, size), 2)), refresh: () => (size = healed) };
    },
  });
  const options = { linalg, control: classicalControl(), gradientTolerance: 1e-8, maxIterations: 100 };

  test("refreshes a model that has gone bad", () => {
    expect(minimize(bowl, [1, 1], { ...options, curvature: stiff(2) }).status).toBe("max-iterations");
    const result = minimize(bowl, [1, 1], { ...options, curvature: stiff(2), detectors: [stagnation()] });
    expect(result.converged).toBe(true);
    expect(result.diagnostics.switches).toMatchObject([{ iteration: 5, reason: "stagnation" }]);
  });

  test.each([
    [1, 10],
    [0, 5],
  ])("ends the run after %i refreshes that did not help", (refreshes, iterations) => {
    const result = minimize(bowl, [1, 1], {
      ...options,
      curvature: stiff(1e14),
      detectors: [stagnation({ refreshes })],
    });
    expect(result).toMatchObject({ converged: false, status: "stalled", reason: "stagnation", iterations });
  });

  test("stays silent through many rejections", () => {
    const control = classicalControl({ sigma: 1e-9 });
    const result = minimize(rosenbrock, [-1.2, 1], { ...options, control, detectors: [stagnation()] });
    expect([result.converged, reasons(result)]).toEqual([true, []]);
  });

  test("stays silent while only the gradient shows the progress", () => {
    const quartic = { f: ([x]) => 1e9 + x ** 4, gradient: ([x]) => [4 * x ** 3], hessian: ([x]) => [12 * x * x] };
    const result = minimize(quartic, [1], { ...options, gradientTolerance: 1e-12, detectors: [stagnation()] });
    expect([result.converged, reasons(result)]).toEqual([true, []]);
  });
});

test("bad options are named", () => {
  expect(() => flatRidge({ windows: 3 })).toThrow(/Did you mean "window"/);
  expect(() => stagnation({ window: 0 })).toThrow(RangeError);
  expect(() => healthyBasin({ window: 3 })).toThrow(/the strategy must be/);
});
