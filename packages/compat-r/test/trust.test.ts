import { trust } from "@arcopt/compat-r";
import { expect, test, vi } from "vitest";
import { distance, problem, rosenbrock, saddle } from "./problems.js";

const mu = [10, 20, 30, 40, 50];

/** A linear function with a barrier on the unit ball. */
function barrier(x, slopes) {
  const room = 1 - Math.hypot(...x) ** 2;
  if (room <= 0) return { value: Infinity };
  return {
    value: x.reduce((sum, value, i) => sum + value * slopes[i], 0) - Math.log(room),
    gradient: x.map((value, i) => slopes[i] + (2 * value) / room),
    hessian: x.map((a, i) => x.map((b, j) => (4 * a * b) / room ** 2 + (i === j ? 2 / room : 0))),
  };
}

test("the manual's Rosenbrock example, with one call per point, and the last at the result", () => {
  const objfun = vi.fn(rosenbrock.objfun);
  const result = trust(objfun, [3, 1], 1, 5);
  expect(result.converged).toBe(true);
  expect(distance(result.argument, [1, 1])).toBeLessThan(1e-6);
  expect(objfun.mock.calls.length).toBeLessThanOrEqual(result.iterations + 2);
  expect(objfun.mock.lastCall[0]).toEqual(result.argument);
  expect(result.argpath).toBeUndefined();
});

test("the manual's restricted domain", () => {
  const result = trust(barrier, [0, 0, 0, 0, 0], 1, 100, { blather: true, args: [mu] });
  const size = Math.hypot(...mu);
  const radius = (Math.hypot(1, size) - 1) / size;
  expect(result.converged).toBe(true);
  expect(
    distance(
      result.argument,
      mu.map((slope) => (-radius * slope) / size),
    ),
  ).toBeLessThan(1e-8);
  const { valtry, accept, rho, r } = trust(barrier, [0, 0, 0, 0, 0], 2, 100, { blather: true, args: [mu] });
  expect([valtry[0], accept[0], rho[0], r[1]]).toEqual([Infinity, false, -Infinity, 0.5]);
  expect(() => trust(barrier, [0.5, 0.5, 0.5, 0.5, 0.5], 1, 100, { args: [mu] })).toThrow(/parinit is not feasible/);
});

test("maximizing mirrors minimizing", () => {
  const low = trust(problem("x1 - log(x1)", [5]).objfun, [5], 10, 10, { blather: true });
  const high = trust(problem("log(x1) - x1", [5]).objfun, [5], 10, 10, { blather: true, minimize: false });
  expect([high.argpath, high.accept, high.converged]).toEqual([low.argpath, low.accept, true]);
  expect([high.value, high.hessian[0][0], high.preddiff[0], high.valpath[0]]).toEqual([
    -low.value,
    -low.hessian[0][0],
    -low.preddiff[0],
    -low.valpath[0],
  ]);
});

test("the hard cases are told apart", () => {
  const first = (x0, radius) => trust(saddle.objfun, x0, radius, 5, { blather: true }).steptype[0];
  expect([first([0, 0], 1), first([3, 0], 2), first([3, 0], 0.5), first([3, 0.1], 0.5)]).toEqual([
    "hard-hard",
    "hard-hard",
    "hard-easy",
    "easy-easy",
  ]);
  expect(trust(saddle.objfun, [0, 0], 1, 5).value).toBeCloseTo(0, 12);
});

test("a quadratic takes a second iteration to end, as in R", () => {
  expect(trust(problem("x1^2 / 2", [1]).objfun, [1], 2, 5)).toMatchObject({
    converged: true,
    iterations: 2,
    argument: [0],
  });
});

test("iterlim, fterm and mterm end the run", () => {
  const run = (options) => trust(rosenbrock.objfun, rosenbrock.x0, 1, 5, options);
  expect(run({ iterlim: 3 })).toMatchObject({ converged: false, iterations: 3 });
  for (const loose of [{ fterm: 1e-3 }, { mterm: 1e-3 }]) {
    expect(run(loose).converged).toBe(true);
    expect(run(loose).iterations).toBeLessThan(run().iterations);
  }
});

test("a change that is small only because the radius is, is not convergence", () => {
  expect(trust(rosenbrock.objfun, rosenbrock.x0, 1e-12, 5)).toMatchObject({ converged: false, iterations: 1 });
  const wrong = (x) => ({ ...rosenbrock.objfun(x), gradient: rosenbrock.gr(x).map((value) => -value) });
  expect(trust(wrong, rosenbrock.x0, 1, 5).converged).toBe(false);
});

test("bad arguments are named", () => {
  expect(() => trust(() => ({ value: 1 }), [0], 1, 5)).toThrow(/objfun must return an object with gradient/);
  expect(() => trust(() => ({ value: 1, gradient: [1], hessian: [[Number.NaN]] }), [0], 1, 5)).toThrow(
    /finite hessian/,
  );
  expect(() => trust(rosenbrock.objfun, [0, 0], 0, 5)).toThrow(/rinit/);
  expect(() => trust(rosenbrock.objfun, [0, 0], 1, 5, { parscale: [1, 0] })).toThrow(/parscale\[1\]/);
  expect(() => trust(rosenbrock.objfun, [0, 0], 1, 5, { iterlimit: 3 })).toThrow(/Did you mean "iterlim"/);
});

test("the barrier is solved for every slope, though the first step reaches exactly to its edge", () => {
  for (let k = 1; k <= 200; k++) {
    const slopes = [1, 2, 3, 4, 5].map((j) => j * k);
    const { converged, value, iterations } = trust(barrier, [0, 0, 0, 0, 0], 1, 100, { args: [slopes] });
    const size = Math.hypot(...slopes);
    const radius = (Math.hypot(1, size) - 1) / size;
    expect([converged, value]).toEqual([true, expect.closeTo(-size * radius - Math.log(1 - radius ** 2), 7)]);
    expect(iterations).toBeLessThanOrEqual(30);
  }
});

test("the manual's barrier takes the radii that it takes in R 0.1-9", () => {
  const { r } = trust(barrier, [0, 0, 0, 0, 0], 1, 100, { blather: true, args: [mu] });
  expect(r.map((radius) => 1 / radius)).toEqual([1, 4, 2, 1, 4, 16, 8, 4, 16, 64, 32, 16, 16, 16, 16]);
});

test("further members of objfun's answer are those at the result", () => {
  const objfun = (x) => ({ ...rosenbrock.objfun(x), at: x, iterations: -1 });
  for (let iterlim = 1; iterlim < 5; iterlim++) {
    const result = trust(objfun, rosenbrock.x0, 1, 5, { iterlim });
    expect([result.at, result.iterations]).toEqual([result.argument, iterlim]);
  }
});

test("rinit may exceed rmax, which holds from the first time that the radius would grow", () => {
  expect(trust(problem("x1^2", [10]).objfun, [10], 5, 1, { blather: true }).r.slice(0, 3)).toEqual([5, 1, 1]);
});
