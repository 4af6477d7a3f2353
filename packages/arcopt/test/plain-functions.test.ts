// Functions that offer only values: odd scales, bounds, noise, and standard errors.
import { valueSearch } from "@arcopt/qn";
import { fit, maximumLikelihood, minimize } from "arcopt";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

const { abs, cosh, exp, fround, log, log1p, max, round, sqrt } = Math;
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));
const valley = ([x, y]) => 1 + 100 * (y - x * x) ** 2 + (1 - x) ** 2;

/** Seeded numbers between −1 and 1. */
function uniform(seed) {
  let state = seed;
  return () => {
    state = (state * 16807) % 2147483647;
    return state / 2 ** 30 - 1;
  };
}

describe("the steps of the differences", () => {
  test("suit a variable of any scale that starts at zero, and f of any size", () => {
    const power = fc.integer({ min: -12, max: 12 }).map((exponent) => 10 ** exponent);
    const shapes = fc.constantFrom(
      (u) => (u - 1) ** 2,
      (u) => (u - 1) ** 2 - 1,
      (u) => exp(u) - Math.E * u + 1,
      (u) => sqrt(1 + (u - 1) ** 2),
    );
    const property = fc.property(power, power, shapes, (unit, factor, shape) => {
      const { converged, message, x } = minimize(([a, b]) => factor * (shape(a / unit) + (b - a / unit) ** 2), [0, 0]);
      expect([converged, x[0] / unit, x[1]], message).toEqual([true, ...near([1, 1], 4)]);
    });
    fc.assert(property, { numRuns: 200 });
  });

  test("suit a variable that shrinks", () => {
    const { converged, x } = minimize(([v]) => log(v) + 1e-6 / v, [1], { lower: 1e-12 });
    expect([converged, x[0] * 1e6]).toEqual([true, expect.closeTo(1, 5)]);
  });

  test("never leave the box, however narrow it is", () => {
    const widths = fc.array(fc.constantFrom(0, 1e-13, 1e-7, 1e-3, 1, 5), { minLength: 3, maxLength: 3 });
    const property = fc.property(widths, fc.constantFrom(0, 1e-4), (width, noise) => {
      const upper = width.map((each) => 1 + each);
      const random = uniform(1);
      function f(x) {
        expect(x.every((value, i) => value >= 1 && value <= upper[i])).toBe(true);
        return (1 + (x[0] + x[1] + x[2] - 5) ** 2 + 0.01 * cosh(x[0] - x[1]) + 0.01 * x[2]) * (1 + noise * random());
      }
      expect(minimize(f, [1, 1, 1], { lower: 1, upper }).converged).toBe(true);
    });
    fc.assert(property, { numRuns: 60 });
  });

  test("turn around where f is not finite", () => {
    const { converged, x } = minimize(([a]) => (a > 1 ? Number.NaN : (a + 2) ** 2 + 1), [1]);
    expect([converged, x[0]]).toEqual([true, expect.closeTo(-2, 6)]);
  });

  test("pay for no value twice, and for a bowl little more than its Hessian", () => {
    const seen = new Set();
    const f = (x) => {
      seen.add(x.join());
      return x.reduce((sum, value, i) => sum + (value - i / 10) ** 2, 1);
    };
    const { converged, evaluations } = minimize(f, Array(10).fill(1));
    expect([converged, evaluations.f]).toEqual([true, seen.size]);
    expect(evaluations.f).toBeLessThan(2 * 66);
  });
});

describe("noise", () => {
  const kinds = {
    "random and relative": (random) => (x) => valley(x) * (1 + 1e-5 * random()),
    "random and absolute": (random) => (x) => valley(x) - 1 + 1e-5 * random(),
    "of a float32": () => (x) => fround(valley(x)),
    "of five decimals": () => (x) => round(1e5 * valley(x)) / 1e5,
    "the same at each call": () => (x) => valley(x) + 1e-5 * ((abs(1e17 * x[0] + 3e16 * x[1]) % 9973) / 9973),
    "of cancellation": () => (x) => 1e10 + valley(x) - 1e10,
  };

  test.each(Object.entries(kinds))("that is %s is found, and the run gets as close as it allows", (_, make) => {
    const results = [1, 2, 3, 4, 5].map((seed) => minimize(make(uniform(seed)), [-1.2, seed / 3]));
    for (const { x, evaluations } of results) {
      expect(valley(x) - 1).toBeLessThan(2e-4);
      expect(evaluations.f).toBeLessThan(800);
    }
    // The verdict rests on noisy values too, and now and then it doubts a minimum.
    expect(results.filter(({ converged }) => converged).length).toBeGreaterThanOrEqual(4);
  });

  test("is reported with how close the run came", () => {
    const { reason, message } = minimize(kinds["random and relative"](uniform(1)), [-1.2, 1]);
    expect(reason).toBe("noise");
    expect(message).toMatch(/within about \de-[56] of its optimum.*noise of about \de-[56]/);
  });

  test("that is stated is respected, also with a gradient", () => {
    const random = uniform(7);
    const f = (x) => valley(x) + 1e-4 * random();
    const gradient = ([x, y]) => [-400 * x * (y - x * x) - 2 * (1 - x) + 1e-3 * random(), 200 * (y - x * x)];
    for (const objective of [f, { f, gradient }]) {
      const { status, message, x } = minimize(objective, [-1.2, 1], { noise: 1e-4 });
      expect(status, message).toBe("converged");
      expect(valley(x) - 1).toBeLessThan(2e-3);
    }
  });

  test.each([-1, Number.NaN, Infinity, "1e-5"])("of %s is refused", (noise) => {
    expect(() => minimize(valley, [0, 0], { noise })).toThrow(/noise/);
  });

  test.each([
    ["a kink", ([x, y]) => 10 * abs(y - x) + (x - 3) ** 2, 0],
    ["a ridge of maxima", ([x, y]) => max(abs(x - 3), 5 * abs(y - x)), 0],
    ["a jump", ([x, y]) => (x - 3) ** 2 + (y - 3) ** 2 + (x + 2 * y > 2 ? 100 : 0), 9.8],
  ])("is no excuse at %s", (_, f, least) => {
    const result = minimize(f, [0.1, -1]);
    expect(result.converged && result.f > least + 1e-4, result.message).toBe(false);
  });
});

test("valueSearch refuses an objective with a gradient", () => {
  const objective = { f: ([x]) => x * x, gradient: ([x]) => [2 * x] };
  expect(() => minimize(objective, [1], { strategy: valueSearch() })).toThrow(/without a gradient/);
});

describe("standard errors from differences", () => {
  const y = [0, 0, 1, 0, 1, 0, 1, 1];
  const logDensity = (row, { a, b }) => row.y * (a + b * row.year) - log1p(exp(a + b * row.year));

  test.each([0, 2015, 20_000])("of a slope are the same for years from %d", (first) => {
    const data = { y, year: y.map((_, i) => first + i) };
    const exact = maximumLikelihood({
      logDensity: "y * (a + b * i) - softplus(a + b * i)",
      data: { y, i: [...y.keys()] },
      start: { a: 0, b: 0 },
    });
    const { converged, standardErrors } = maximumLikelihood({ logDensity, data, start: { a: 0, b: 0 } });
    expect([converged, standardErrors.b]).toEqual([true, expect.closeTo(exact.standardErrors.b, 4)]);
  });

  test("are withheld at a kink", () => {
    const { standardErrors } = maximumLikelihood({
      logDensity: (row, { m }) => -abs(row.x - m),
      data: { x: [1, 2, 4, 7, 9] },
      start: { m: 4 },
    });
    expect(standardErrors.m).toBeNaN();
  });

  test("survive a model in single precision", () => {
    const data = { x: [0, 1, 2, 3, 4], y: [10.1, 6, 3.7, 2.2, 1.4] };
    const exact = fit({ model: "y ~ a * exp(-k * x)", data, start: { a: 1, k: 1 } });
    const single = fit({ model: ({ x }, { a, k }) => fround(a * exp(-k * x)), data, start: { a: 1, k: 1 } });
    expect([single.converged, single.parameters.k, single.standardErrors.k]).toEqual([
      true,
      ...near([exact.parameters.k, exact.standardErrors.k], 4),
    ]);
  });
});
