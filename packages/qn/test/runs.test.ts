import {
  classicalControl,
  exactHessian,
  finiteDifferenceHessian,
  finiteDifferenceProducts,
  regularized,
} from "@arcopt/core";
import { minimize } from "arcopt";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  accelerated,
  bfgs,
  dampedBfgs,
  hybrid,
  lbfgs,
  lineSearch,
  polish,
  psb,
  quadraticControl,
  quasiNewton,
  sr1,
  strongWolfe,
} from "../src/index.js";

const rosenbrock = {
  f: ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2,
  gradient: ([x, y]) => [-400 * x * (y - x * x) - 2 * (1 - x), 200 * (y - x * x)],
};
const hessian = ([x, y]) => [1200 * x * x - 400 * y + 2, -400 * x, -400 * x, 200];
const start = [-1.2, 1];

/** `Σ i²xᵢ² / 2` */
const bowl = {
  f: (x) => x.reduce((sum, value, i) => sum + ((i + 1) * value) ** 2 / 2, 0),
  gradient: (x) => x.map((value, i) => (i + 1) ** 2 * value),
};

function expectAt(result, x, tolerance = 1e-6) {
  expect(result.status).toBe("converged");
  expect(Math.max(...x.map((value, i) => Math.abs(value - result.x[i])))).toBeLessThan(tolerance);
}

describe.each(
  Object.entries({
    "the default": {},
    sr1: { curvature: sr1() },
    bfgs: { curvature: bfgs() },
    dampedBfgs: { curvature: dampedBfgs() },
    psb: { curvature: psb() },
    hybrid: { curvature: hybrid({ seed: finiteDifferenceHessian() }) },
    "SR1 first": { curvature: hybrid({ order: "sr1-first", learnFromRejected: true }) },
    "BFGS first": { curvature: hybrid({ order: "bfgs-first", seed: finiteDifferenceProducts() }) },
    "quadratic regularization": { curvature: sr1(), control: quadraticControl() },
    "Moré–Thuente": { strategy: lineSearch() },
    "strong Wolfe": { strategy: lineSearch({ search: strongWolfe() }) },
    "a search on SR1": { strategy: lineSearch({ curvature: sr1() }) },
    "a search on L-BFGS": { strategy: lineSearch({ curvature: lbfgs() }) },
    momentum: { strategy: accelerated(regularized({ curvature: bfgs() })) },
  }),
)("%s", (_name, parts) => {
  it("solves Rosenbrock's problem, with or without a scale", () => {
    expectAt(minimize(rosenbrock, start, parts), [1, 1]);
    expectAt(minimize(rosenbrock, start, { ...parts, scale: [2, 0.5] }), [1, 1]);
  });

  it("leaves a saddle that its steps never see", () => {
    const f = ([x, y]) => x * x + (y * y - 1) ** 2;
    const result = minimize({ f, gradient: ([x, y]) => [2 * x, 4 * y * (y * y - 1)] }, [1, 0], parts);
    expectAt({ ...result, x: result.x.map(Math.abs) }, [0, 1]);
  });

  it("never leaves the box", () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    const property = fc.property(between(0.1, 0.9), between(-1, 0), between(-1, 2), (edge, x0, y0) => {
      const guarded = (callback) => (x) => {
        if (!(x[0] >= -1 && x[0] <= edge && x[1] >= -1 && x[1] <= 2)) throw new Error(`called at ${x}`);
        return callback(x);
      };
      const objective = { f: guarded(rosenbrock.f), gradient: guarded(rosenbrock.gradient) };
      expectAt(minimize(objective, [x0, y0], { ...parts, lower: -1, upper: [edge, 2] }), [edge, edge * edge]);
    });
    fc.assert(property, { numRuns: 10 });
  });

  it("asks for no gradient outside the objective's domain", () => {
    const gradient = ([x]) => {
      expect(x).toBeGreaterThan(0);
      return [1 - 1 / x];
    };
    expectAt(minimize({ f: ([x]) => x - Math.log(x), gradient }, [5], parts), [1]);
  });

  it("does not converge on a gradient of the wrong sign", () => {
    const result = minimize({ f: bowl.f, gradient: (x) => bowl.gradient(x).map((g) => -g) }, [1, 2], parts);
    expect(result.status).toBe("stalled");
  });
});

describe("with f alone", () => {
  const beale = ([x, y]) => (1.5 - x + x * y) ** 2 + (2.25 - x + x * y * y) ** 2 + (2.625 - x + x * y ** 3) ** 2;
  const wood = ([a, b, c, d]) =>
    rosenbrock.f([a, b]) + 90 * (d - c * c) ** 2 + (1 - c) ** 2 + 10 * (b + d - 2) ** 2 + 0.1 * (b - d) ** 2;
  it.each([
    ["Rosenbrock", rosenbrock.f, start, [1, 1]],
    ["Beale", beale, [1, 1], [3, 0.5]],
    ["Wood", wood, [-3, -1, -3, -1], [1, 1, 1, 1]],
  ])("the default solves %s to 1e-6", (_name, f, x0, x) => expectAt(minimize(f, x0), x));
});

it("the default takes the same steps whatever the units of f", () => {
  const path = (factor) => {
    const gradient = (x) => rosenbrock.gradient(x).map((g) => factor * g);
    return minimize({ f: (x) => factor * rosenbrock.f(x), gradient }, start, { trace: true }).trace.map(({ x }) => x);
  };
  const plain = path(1);
  expect(path(2 ** 30)).toEqual(plain);
  expect(path(2 ** -80)).toEqual(plain);
  // A vast f makes the last test stricter.
  expect(path(2 ** 80).slice(0, plain.length)).toEqual(plain);
});

it("a supplied Hessian seeds the matrix once", () => {
  const verifier = { curvature: finiteDifferenceHessian() };
  for (const parts of [{ curvature: bfgs({ seed: exactHessian() }) }, { strategy: polish() }]) {
    const result = minimize({ ...rosenbrock, hessian }, start, { ...parts, verifier });
    expectAt(result, [1, 1]);
    expect(result.evaluations.hessian).toBe(1);
  }
});

it("SR1 is much quicker when it learns from rejected steps", () => {
  const options = { control: classicalControl(), gradientTolerance: 1e-5 };
  // A single path is chaotic, so the count is over many starts.
  const starts = Array.from({ length: 20 }, (_, k) => [-1.2 + k / 50, 1]);
  const iterations = (learnFromRejected) =>
    starts.reduce(
      (sum, x0) => sum + minimize(rosenbrock, x0, { ...options, curvature: sr1({ learnFromRejected }) }).iterations,
      0,
    );
  expect(iterations(true)).toBeLessThan(iterations(false) / 1.5);
});

it("a third party's update gets restarts: one that always skips is Barzilai and Borwein's method", () => {
  const curvature = quasiNewton({ update: { name: "none", apply: () => "skipped" }, restartAfter: 0 });
  const result = minimize(bowl, [1, 1, 1], { curvature, gradientTolerance: 1e-8 });
  expectAt(result, [0, 0, 0]);
  const { skips, restarts, updates } = result.diagnostics.counters;
  expect([restarts, updates]).toEqual([skips, undefined]);
});

it("the routing promotes a good model, and refreshes one that is stuck", () => {
  const counters = (options) => minimize(rosenbrock, start, { curvature: hybrid(options) }).diagnostics.counters;
  expect(counters({}).promotions).toBeGreaterThan(0);
  const stuck = counters({ promoteAfter: 1000, stuckAfter: 5, refreshAfter: 1000, seed: finiteDifferenceHessian() });
  expect(stuck.promotions).toBeUndefined();
  expect(stuck.refreshes).toBe(Math.floor((stuck.updates + (stuck.skips ?? 0)) / 5));
});

it("quadratic regularization takes the step −g / (B + μ), and halves μ after a good one", () => {
  const objective = { f: ([x]) => 1.5 * x * x, gradient: ([x]) => [3 * x], hessian: () => [3] };
  const { trace } = minimize(objective, [8], { control: quadraticControl(), trace: true });
  expect(trace[1].x[0]).toBeCloseTo(5, 12);
  expect([trace[1].lambda, trace[1].weight]).toEqual([5, 2.5]);
});

it("momentum speeds up short steps, and f never rises", () => {
  const strategy = regularized({ curvature: bfgs(), control: quadraticControl({ mu: 200, minMu: 200 }) });
  const options = { gradientTolerance: 1e-6, trace: true };
  const plain = minimize(bowl, [1, 1, 1], { ...options, strategy });
  const quick = minimize(bowl, [1, 1, 1], { ...options, strategy: accelerated(strategy) });
  expectAt(quick, [0, 0, 0], 1e-5);
  expect(quick.evaluations.gradient).toBeLessThan(plain.evaluations.gradient / 3);
  expect(quick.trace.every(({ f }, k) => k === 0 || f <= quick.trace[k - 1].f)).toBe(true);
});

it("bad options are errors that name the cause", () => {
  expect(() => sr1({ skipTolerence: 1 })).toThrow(/Did you mean "skipTolerance"/);
  expect(() => bfgs({ seed: "unit" })).toThrow(/seed must be one of "identity"/);
  expect(() => hybrid({ promoteAfter: 0 })).toThrow(RangeError);
  expect(() => quasiNewton({})).toThrow(/update must be an object with the method apply/);
  expect(() => minimize(rosenbrock, start, { strategy: polish() })).toThrow(/needs an objective with hessian/);
});
