import { jsBackend as linalg } from "@arcopt/linalg-js";
import { describe, expect, test } from "vitest";
import {
  adaptiveControl,
  advancedStart,
  classicalControl,
  fittedControl,
  minimize,
  newtonFirst,
  nonMonotone,
  trustRegionControl,
} from "../src/index.js";

const STEEP = 1e4;
const valley = {
  f: ([x, y]) => (1 - x) ** 2 + STEEP * (y - x * x) ** 2,
  gradient: ([x, y]) => [2 * (x - 1) - 4 * STEEP * x * (y - x * x), 2 * STEEP * (y - x * x)],
  hessian: ([x, y]) => [2 + STEEP * (12 * x * x - 4 * y), -4 * STEEP * x, -4 * STEEP * x, 2 * STEEP],
};
const bowl = { f: ([x]) => x * x, gradient: ([x]) => [2 * x], hessian: () => [2] };
const run = (control, options) => minimize(valley, [-1.2, 1], { linalg, control, trace: true, ...options });
const values = ({ trace }) => trace.filter(({ accepted }) => accepted).map(({ f }) => f);

describe.each([
  ["adaptive", adaptiveControl()],
  ["classical", classicalControl()],
  ["fitted", fittedControl()],
  ["trust region", trustRegionControl()],
  ["Newton first", newtonFirst(classicalControl())],
])("around the %s control", (_, control) => {
  test("nonMonotone lets f rise, but not above its latest values", () => {
    const result = run(nonMonotone(control, { memory: 8 }));
    expect([result.converged, ...result.x]).toEqual([true, expect.closeTo(1, 7), expect.closeTo(1, 7)]);
    const path = values(result);
    expect(path.some((f, k) => f > 1.01 * path[k - 1])).toBe(true);
    for (let k = 1; k < path.length; k++) expect(path[k]).toBeLessThan(Math.max(...path.slice(Math.max(0, k - 8), k)));
    expect(result.evaluations.f).toBeLessThan(run(control).evaluations.f);
  });

  test("a memory of 1, or no trials, changes nothing", () => {
    expect(run(nonMonotone(control, { memory: 1 }))).toEqual(run(control));
    expect(run(advancedStart(control, { trials: 0 }))).toEqual(run(control));
  });

  test("advancedStart finds the minimum", () => {
    expect([...run(advancedStart(control)).x]).toEqual([expect.closeTo(1, 7), expect.closeTo(1, 7)]);
  });
});

test("a non-monotone run that is cut short returns its lowest point", () => {
  const control = nonMonotone(classicalControl());
  const { trace } = run(control);
  const rise = trace.findIndex(({ f }, k) => f > trace[k - 1]?.f);
  expect(trace[rise].rho).toBeLessThan(0);
  expect(run(control, { maxIterations: rise }).f).toBe(trace[rise - 1].f);
});

test("advancedStart doubles a small radius once per trial, on one Hessian", () => {
  const control = advancedStart(trustRegionControl({ radius: 1 }), { trials: 3 });
  const { x, evaluations } = minimize(bowl, [100], { linalg, control, maxIterations: 1 });
  expect([x[0], evaluations.f, evaluations.gradient]).toEqual([expect.closeTo(92, 9), 5, 2]);
  // Later iterations take one value each.
  expect(minimize(bowl, [100], { linalg, control, maxIterations: 2 }).x[0]).toBeCloseTo(76, 9);
});

test("advancedStart shortens a rejected first step within the iteration, and does not lengthen it again", () => {
  const barrier = { f: ([x]) => x - Math.log(x), gradient: ([x]) => [1 - 1 / x], hessian: ([x]) => [x ** -2] };
  const control = advancedStart(trustRegionControl({ radius: 16 }));
  const { x, evaluations } = minimize(barrier, [10], { linalg, control, maxIterations: 1 });
  expect([x[0], evaluations.f]).toEqual([expect.closeTo(6, 9), 3]);
});

test("bad arguments are named", () => {
  expect(() => nonMonotone({ memory: 5 })).toThrow(/nonMonotone: control/);
  expect(() => nonMonotone(classicalControl(), { memory: 0 })).toThrow(/memory/);
  expect(() => advancedStart(classicalControl(), { trial: 2 })).toThrow(/Did you mean "trials"/);
});
