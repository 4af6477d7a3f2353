import { rnewton } from "@arcopt/compat-r";
import { describe, expect, test, vi } from "vitest";
import { distance, exponentials, powell, problem, ridge, rosenbrock, saddle, wood } from "./problems.js";

const run = ({ x0, fn, gr, hess }, options = {}) => rnewton(x0, fn, gr, { he: hess, ...options });

test("the manual's example", () => {
  const gr = vi.fn(powell.gr);
  const result = rnewton(powell.x0, powell.fn, gr, { control: { mu0: 1, "tol.g": 1e-10, "tol.obj": 0 } });
  expect(result).toMatchObject({
    convergence: true,
    evalg: gr.mock.calls.length,
    maxgr: Math.max(...powell.gr(result.par).map(Math.abs)),
  });
  expect(result.objective).toBeLessThan(1e-9);
});

describe.each([...["LBFGS", "LSR1", "LPSB", "BFGS", "SR1", "PSB"].map((method) => ({ method })), { quasi: false }])(
  "%o",
  (options) => {
    test.each([
      ["Wood's saddle", wood],
      ["a saddle at the start", saddle],
      ["a saddle on the way", { ...saddle, x0: [3, 0] }],
    ])("leaves %s", (_, objective) => {
      const result = run(objective, options);
      expect(result.convergence).toBe(true);
      expect(result.objective).toBeLessThan(1e-5);
    });

    test("claims nothing on a ridge, or with a wrong gradient", () => {
      expect(run(ridge, { ...options, control: { maxit: 100 } })).toMatchObject({
        convergence: false,
        info: 5,
        iterations: 100,
      });
      expect(run({ ...rosenbrock, gr: (x) => rosenbrock.gr(x).map((value) => -value) }, options).convergence).toBe(
        false,
      );
    });

    test("returns a matrix that knows the curvature", () => {
      const { hess, hessian, par } = run(problem("3 * x1^2 + x1^4", [2]), { ...options, "return.hess": true });
      expect(distance(par, [0])).toBeLessThan(1e-4);
      expect(hess).toEqual([[expect.closeTo(6, 2)]]);
      expect(hessian).toEqual(hess);
    });
  },
);

test.each([
  [1, { "tol.g": 0.01 }],
  [2, { "max.reject": 1 }],
  [3, {}],
  [4, { "tol.mu2": 20 }],
  [5, { maxit: 4 }],
  [6, { "tol.step": 1e-6, "tol.obj": 0 }],
])("ends with info %i", (info, control) => {
  expect(run(rosenbrock, { control })).toMatchObject({ info, convergence: [1, 3, 6].includes(info) });
});

test.each(
  Object.entries({
    m: 1,
    sigma1: 0.1,
    sigma2: 9,
    c1: 0.6,
    c2: 0.1,
    pmin: 0.2,
    "tol.gamma": 1e3,
    "tol.obj": 1e-3,
    "tol.mu": 3,
    "tol.c": 0.5,
    "grad.reject": true,
    mu0: 50,
  }),
)("%s has an effect", (name, value) =>
  expect(run(rosenbrock, { control: { [name]: value } })).not.toEqual(run(rosenbrock)),
);

test("verbose prints a heading, the start and every report.iter iterations", () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  run(rosenbrock, { verbose: true, control: { maxit: 9, "report.iter": 3 } });
  expect(log).toHaveBeenCalledTimes(5);
  log.mockRestore();
});

test("bad arguments are named", () => {
  expect(() => run(rosenbrock, { quasi: false, he: null })).toThrow(/he must be a function/);
  expect(() => run(rosenbrock, { method: "lbfgs" })).toThrow(/"LBFGS"/);
  expect(() => run(rosenbrock, { control: { tol_g: 1 } })).toThrow(/Did you mean "tol.g"/);
  expect(() => run({ ...rosenbrock, fn: () => Number.NaN })).toThrow(/not finite at the start/);
});

test.each(["LBFGS", "LSR1", "BFGS", "SR1"])("%s reaches the gradient's tolerance on the manual's quartic", (method) => {
  expect(run(powell, { method, control: { mu0: 1, "tol.g": 1e-10, "tol.obj": 0 } }).info).toBe(1);
});

test.each([{ "tol.mu": 0 }, { mu0: 0 }, { mu0: 0, "tol.mu": 0 }, { c1: 0 }, { sigma1: 0 }, { "tol.gamma": 0 }])(
  "the end value %o is taken",
  (control) => {
    for (const options of [{}, { method: "LSR1" }, { quasi: false }]) {
      expect(run(exponentials, { ...options, control }).objective).toBeCloseTo(2 * Math.SQRT2 * Math.exp(-0.1), 5);
    }
  },
);

test.each([{ c2: 1 }, { sigma1: 1 }, { sigma2: 1 }, { "max.reject": 0 }])("%o is taken too", (control) => {
  const { objective } = run(saddle, { method: "SR1", control });
  expect(objective).toBeLessThan(saddle.fn(saddle.x0));
});

test("tol.gamma caps the scaling at its reciprocal", () => {
  // No step moves x2, so its curvature in the model is the scaling itself.
  const scaling = (control) =>
    run(problem("50 * x1^2 + x2^2", [3, 0]), { "return.hess": true, control: { maxit: 1, ...control } }).hess[1][1];
  expect([scaling({}), scaling({ "tol.gamma": 0.1 })]).toEqual([expect.closeTo(100, 6), expect.closeTo(10, 6)]);
});
