import { formula } from "@arcopt/formula";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fit, maximumLikelihood } from "../src/index.js";
import { expectClose, expectDigits, oxygen, sample, scatter } from "./samples.js";

/** Each curve with its true parameters, for x from 0 to `X` and values of about `Y`. */
const CURVES = {
  "a / (1 + exp((m - x) / s))": (X, Y) => ({ a: Y, m: 0.4 * X, s: 0.07 * X }),
  "d + (a - d) / (1 + (x / c)^h)": (X, Y) => ({ a: Y, d: 0.2 * Y, c: 0.3 * X, h: 3 }),
  "a * x / (k + x)": (X, Y) => ({ a: Y, k: 0.1 * X }),
  "a * exp(-b * exp(-c * x))": (X, Y) => ({ a: Y, b: 12, c: 8 / X }),
  "a - d * exp(-exp(l) * x^p)": (X, Y) => ({ a: Y, d: 0.8 * Y, l: -3 * Math.log(0.4 * X), p: 3 }),
  "a * exp(-k * x) + b * exp(-l * x)": (X, Y) => ({ a: Y, b: 2 * Y, k: 1 / X, l: 15 / X }),
  "c + h * exp(-(x - m)^2 / (2 * s^2))": (X, Y) => ({ c: Y, h: -Y, m: 0.7 * X, s: 0.04 * X }),
  "h * dnorm(x, m, s)": (X, Y) => ({ h: X * Y, m: 0.3 * X, s: 0.1 * X }),
  "a * x^b": (X, Y) => ({ a: Y * X ** -2.5, b: 2.5 }),
  "c + a * sin(w * x + p)": (X, Y) => ({ c: Y, a: Y, w: 47 / X, p: -2 }),
  "K / (1 + (K - p) / p * exp(-r * x))": (X, Y) => ({ K: Y, p: 0.01 * Y, r: 11 / X }),
  "a + b * max(x - k, 0)": (X, Y) => ({ a: Y, b: Y / X, k: 0.61 * X }),
};

function noisy(text, truth, rows, xOf) {
  const curve = formula(text);
  const exact = sample(rows, xOf, (x) => curve.f(curve.variables.map((name) => truth[name] ?? x)));
  const range = Math.max(...exact.y) - Math.min(...exact.y);
  return { x: exact.x, y: exact.y.map((value, i) => value + 0.03 * range * scatter(i)) };
}

test.each(Object.entries(CURVES))("%s needs no start, in any units", (text, truthOf) => {
  const unit = fc.integer({ min: -9, max: 9 }).map((power) => 10 ** power);
  fc.assert(
    fc.property(unit, unit, (X, Y) => {
      const truth = truthOf(X, Y);
      const problem = { model: `y ~ ${text}`, data: noisy(text, truth, 40, (i) => (X * (i + 1)) / 40) };
      const result = fit(problem);
      expect(result.status).toBe("converged");
      expectDigits(result.residualSumOfSquares, fit({ ...problem, start: truth }).residualSumOfSquares);
    }),
    { numRuns: 2 },
  );
});

test("a peak is found on an axis of timestamps, with a positive width", () => {
  const [text, truth] = ["h * exp(-((x - t) / w)^2)", { h: 3, t: 1.7e12 + 2e4, w: 4e3 }];
  const result = fit({ model: `y ~ ${text}`, data: noisy(text, truth, 60, (i) => 1.7e12 + 1e3 * i) });
  expectDigits(result.parameters, truth, 1.5);
});

test("a wave with more cycles than the sample has rows is found, and is written in the plainest way", () => {
  const [text, truth] = ["a * sin(w * x + p)", { a: 2, w: 0.9, p: -2 }];
  expectDigits(fit({ model: `y ~ ${text}`, data: noisy(text, truth, 4000, Number) }).parameters, truth, 2);
});

test("replicates at each point do not lead the search to an alias of the frequency", () => {
  const [text, truth] = ["a * sin(w * x + p)", { a: 2, w: 0.9, p: -2 }];
  expectDigits(fit({ model: `y ~ ${text}`, data: noisy(text, truth, 240, (i) => i % 12) }).parameters, truth, 2);
});

test("the search is seeded, and keeps to the start and the bounds that were given", () => {
  const { model, data } = oxygen;
  expect(fit({ model, data }).start).toEqual(fit({ model, data }).start);
  expect(fit({ model, data, upper: { a: 18, b: 0.4 } }).parameters).toEqual({ a: 18, b: 0.4 });
  const [text, truth] = ["a * exp(-k * x) + b * exp(-l * x)", { a: 1, k: 0.1, b: 2, l: 2 }];
  const problem = { model: `y ~ ${text}`, data: noisy(text, truth, 60, (i) => i / 4) };
  expectClose(fit({ ...problem, start: { k: 3 } }).parameters.k, 2, 0);
  expectClose(fit({ ...problem, start: { l: 3 } }).parameters.l, 2, 0);
});

test.each([
  ["h[g] * exp(-((x - m[g]) / w)^2)", (x, g) => Math.exp(-(((x - 8 - 20 * g) / 2) ** 2)), { "m[0]": 8, "m[1]": 28 }],
  ["a[g] * exp(-k * x)", (x, g) => (2 * g - 1) * Math.exp(-0.2 * x), { "a[0]": -1, k: 0.2 }],
])("the levels of %s get starts of their own", (text, curve, truth) => {
  const data = Array.from({ length: 80 }, (_, i) => ({ g: i % 2, x: i >> 1, y: curve(i >> 1, i % 2) }));
  expectClose(fit({ model: `y ~ ${text}`, data }).parameters, truth, 6);
});

test("under a robust loss a wild row does not mislead the search", () => {
  const data = sample(30, Number, (x, i) => 10 / (1 + Math.exp((12 - x) / 2)) + scatter(i) / 5 + (i === 29 ? 300 : 0));
  const result = fit({ model: "y ~ a / (1 + exp((m - x) / s))", data, loss: "cauchy", lossScale: "auto" });
  expectDigits(result.parameters, { a: 10, m: 12, s: 2 }, 1.5);
});

test.each([1e-12, 1, 1e12])("an estimate of zero keeps its standard error, in units of %d", (unit) => {
  const level = fit({ model: "y ~ a + b * x", data: { x: [-1, 0, 1], y: [unit, 2 * unit, unit] } });
  expectDigits(level.standardErrors.b, unit / Math.sqrt(3));
  const centred = maximumLikelihood({ logDensity: "dnorm(x, m, s, log = TRUE)", data: { x: [-unit, unit] } });
  expectDigits(centred.standardErrors.m, unit / Math.sqrt(2));
});

test("a likelihood needs no start either", () => {
  const data = sample(100, (i) => (i < 30 ? 5e4 : 6e4) + 4e3 * scatter(i), Number);
  const logDensity = "log(p * dnorm(x, m1, s1) + (1 - p) * dnorm(x, m2, s2))";
  const { converged, parameters } = maximumLikelihood({ logDensity, data, lower: { p: 0 }, upper: { p: 1 } });
  expect(converged).toBe(true);
  expectClose(Math.min(parameters.p, 1 - parameters.p), 0.3, 6);
});

test("a model that is finite nowhere is reported with its row", () => {
  expect(fit({ model: "y ~ a * log(-x^2 - b^2)", data: oxygen.data })).toMatchObject({
    status: "non-finite",
    message: expect.stringMatching(/NaN in row 0/),
  });
});
