import { formula } from "@arcopt/formula";
import fc from "fast-check";
import { expect, test } from "vitest";
import { maximumLikelihood } from "../src/index.js";
import { criticalValue } from "../src/inference/distributions.js";
import { expectClose, sample, scatter } from "./samples.js";

const x = [2, 4, 4, 4, 5, 5, 7, 9];
const density = (value, mean, sd) => -(((value - mean) / sd) ** 2) / 2 - Math.log(sd * Math.sqrt(2 * Math.PI));
const total = (mean, sd) => x.reduce((sum, value) => sum + density(value, mean, sd), 0);
const score = ([mean, sd]) => [(8 * (5 - mean)) / sd ** 2, (32 + 8 * (5 - mean) ** 2) / sd ** 3 - 8 / sd];

test.each([
  ["a formula", { logDensity: "log(dnorm(x, mean, sd))", data: { x } }],
  ["weighted rows", { logDensity: "log(dnorm(x, mean, sd))", data: { x: [2, 4, 5, 7, 9] }, weights: [1, 3, 2, 1, 1] }],
  ["a function of a row", { logDensity: (row, { mean, sd }) => density(row.x, mean, sd), data: { x } }],
  ["a function", { logLikelihood: ({ mean, sd }) => total(mean, sd) }],
  ["an objective", { logLikelihood: { f: ([mean, sd]) => total(mean, sd), gradient: score } }],
  ["a formula's objective", { logLikelihood: formula("-8 * log(sd * sqrt(2 * pi)) - (16 + 4 * (5 - mean)^2) / sd^2") }],
])("a normal sample from %s", (_, options) => {
  const result = maximumLikelihood({ ...options, start: { mean: 0, sd: 1 } });
  expect(result.status).toBe("converged");
  const expected = {
    parameters: { mean: 5, sd: 2 },
    standardErrors: { mean: Math.SQRT1_2, sd: 0.5 },
    logLikelihood: total(5, 2),
    aic: 4 - 2 * total(5, 2),
  };
  expectClose(result, expected, 5);
  expectClose(result.confidenceIntervals().sd[1], 2 + 1.959964 / 2, 5);

  const fixed = maximumLikelihood({ ...options, start: { mean: 0, sd: 1 }, fixed: { mean: 5 } });
  expectClose(fixed.standardErrors, { mean: 0, sd: 0.5 }, 5);
  const bounded = maximumLikelihood({ ...options, start: { mean: 0, sd: 5 }, lower: { sd: 4 } });
  expect([bounded.converged, bounded.flags]).toEqual([true, { sd: "at-lower-bound" }]);
  expectClose(bounded.standardErrors.mean, Math.SQRT2, 5);
});

test("a mixture started with equal components leaves that saddle", () => {
  const data = sample(100, (i) => (i < 30 ? 0 : 8) + 2 * scatter(i), Number);
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
  const m = mean(data.x);
  const s = Math.sqrt(mean(data.x.map((value) => (value - m) ** 2)));
  const result = maximumLikelihood({
    logDensity: "log(pi * dnorm(x, m1, s1) + (1 - pi) * dnorm(x, m2, s2))",
    data,
    start: { pi: 0.5, m1: m, s1: s, m2: m, s2: s },
    lower: { pi: 0 },
    upper: { pi: 1 },
  });
  expect(result.converged).toBe(true);
  expectClose([result.parameters.m1, result.parameters.m2].sort(), [mean(data.x.slice(0, 30)), mean(data.x.slice(30))]);
  expectClose(result.standardErrors.pi, Math.sqrt(0.21 / 100));
});

test.each(["log(dnorm(x, a * b, sd))", "log(dnorm(x, a + b, sd))", (row, { a, b, sd }) => density(row.x, a * b, sd)])(
  "in %s, a and b are flagged",
  (logDensity) => {
    const result = maximumLikelihood({ logDensity, data: { x }, start: { a: 1, b: 2, sd: 1 } });
    expect([result.status, result.flags]).toEqual(["converged", { a: "not-identifiable", b: "not-identifiable" }]);
    expectClose(result.standardErrors.sd, 0.5, 5);
  },
);

test("a ridge is reached from any start, though differences blur its curvature", () => {
  const size = fc.integer({ min: 50, max: 350 }).map((value) => value / 100);
  const means = fc.constantFrom(
    (a, b) => a * b,
    (a, b) => a + b,
  );
  fc.assert(
    fc.property(fc.record({ a: size, b: size, sd: size }), means, (start, mean) => {
      const logDensity = (row, { a, b, sd }) => density(row.x, mean(a, b), sd);
      const { status, parameters } = maximumLikelihood({ logDensity, data: { x }, start: { ...start } });
      expect(status).toBe("converged");
      expectClose([mean(parameters.a, parameters.b), parameters.sd], [5, 2], 5);
    }),
  );
});

test("a logistic regression of separated data does not converge", () => {
  const logDensity = "y * log(plogis(a + b * x)) + (1 - y) * log(1 - plogis(a + b * x))";
  const result = maximumLikelihood({ logDensity, data: { x: [0, 1, 2, 3], y: [0, 0, 1, 1] }, start: { a: 0, b: 0 } });
  expect(result).toMatchObject({ converged: false, flags: { a: "infinite", b: "infinite" } });
  // The end that exists is R's, by uniroot on the deviance of glm.
  expectClose(result.profileIntervals().b[0], 0.5034979887, 5);
  expect(result.profileIntervals().b[1]).toBe(Infinity);
});

test("where only one parameter runs away, only that one is named", () => {
  const logDensity = "dbinom(y, 1, plogis(a + b * x), log = TRUE)";
  const result = maximumLikelihood({ logDensity, data: { x: [0, 0, 1], y: [0, 1, 1] }, start: { a: 0, b: 0 } });
  expect([result.flags, result.message.match(/"\w"/g)]).toEqual([{ b: "infinite" }, ['"b"']]);
  expectClose(result.standardErrors.a, Math.SQRT2);
});

test.each([
  ["dnbinom(y, size = k, mu = m, log = TRUE)", [3, 4, 3, 4, 5, 3]],
  ["dnorm(y, m, exp(-k), log = TRUE)", [1, 1]],
])("in %s on %j, k is infinite", (logDensity, y) => {
  const result = maximumLikelihood({ logDensity, data: { y }, start: { m: 1, k: 1 } });
  expect([result.converged, result.flags, result.message.match(/"\w"/g)]).toEqual([false, { k: "infinite" }, ['"k"']]);
});

test("mistakes are named", () => {
  const start = { mean: 0, sd: -1 };
  expect(maximumLikelihood({ logDensity: "log(dnorm(x, mean, sd))", data: { x }, start }).message).toMatch(
    /NaN in row 0/,
  );
  expect(() => maximumLikelihood({ start })).toThrow(/either logDensity/);
  expect(() => maximumLikelihood({ logDensity: "x ~ dnorm(mean, sd)", data: { x }, start })).toThrow(/no left side/);
  expect(() => maximumLikelihood({ logLikelihood: formula("a + sd"), start })).toThrow(/variables a, sd/);
  expect(() => maximumLikelihood({ logLikelihood: () => 0, data: { x }, start })).toThrow(/"data"/);
});

test.each([
  [0.95, 1, 12.7062047362],
  [0.95, 2, 4.30265272975],
  [0.5, 3, 0.764892328404],
  [0.99, 10, 3.16927267262],
  [0.999999, 7, 15.7670094374],
  [0.95, 999, 1.96234146113],
  [0.95, 1000, 1.96233908083],
  [0.999, 1000000, 3.29053646125],
])("the critical value at level %d with %d degrees of freedom is SciPy's", (level, degrees, expected) => {
  expectClose(criticalValue(level, degrees) / expected, 1, 8);
});
