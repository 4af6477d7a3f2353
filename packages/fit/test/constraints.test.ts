import { expect, test } from "vitest";
import { compareFits, fit, maximumLikelihood } from "../src/index.js";
import { expectClose, line, sample, scatter } from "./samples.js";

const substituted = fit({ ...line, model: "y ~ a + (1 - a) * x", start: { a: 0 } });

test.each([
  ["a + b == 1", line.model, 0],
  ["a + b <= 1", line.model, 1],
  [["a + b <= 1", "2 * a + 2 * b <= 2", "a < 100"], ({ x }, { a, b }) => a + b * x, 1],
])("%j gives the fit in which one parameter is substituted", (constraints, model, counted) => {
  const result = fit({ ...line, model, constraints });
  const { a } = substituted.parameters;
  const error = substituted.standardErrors.a;
  expect(result).toMatchObject({ converged: true, flags: {}, degreesOfFreedom: 3 });
  expectClose(result, { parameters: { a, b: 1 - a }, standardErrors: { a: error, b: error } }, 6);
  expectClose([result.correlation[0][1], result.derive("a + b").standardError], [-1, 0], 6);
  // The data chose to push against an inequality, so AIC counts that parameter.
  expectClose(result.aic, substituted.aic + 2 * counted);
  expect(result.summary()).toMatch(/held by the constraint a \+ b .= 1/);
});

test("a constraint that is not active changes nothing", () => {
  const { parameters, standardErrors } = fit(line);
  const result = fit({ ...line, constraints: "a * b <= 5" });
  expectClose(result, { parameters, standardErrors }, 6);
  expect(result.activeConstraints).toEqual([]);
});

test("profiles and comparisons respect an equality", () => {
  const result = fit({ ...line, constraints: "a + b == 1" });
  expectClose(result.profileIntervals().a, substituted.confidenceIntervals().a, 4);
  expect(compareFits(result, fit(line)).degreesOfFreedom).toBe(1);
  const pinned = fit({ ...line, constraints: "2 * a == 1" });
  expect(pinned).toMatchObject({ flags: { a: "constrained" }, standardErrors: { a: NaN } });
  expectClose(pinned.profileIntervals().a, [0.5, 0.5], 6);
});

test("probabilities that add up to 1 have the errors of a multinomial", () => {
  const result = maximumLikelihood({
    logDensity: "n * log(p[k])",
    data: { k: ["x", "y", "z"], n: [20, 30, 50] },
    start: { p: 0.5 },
    lower: 0,
    constraints: "p[x] + p[y] + p[z] == 1",
  });
  expectClose(result, { parameters: { "p[x]": 0.2 }, standardErrors: { "p[x]": 0.04, "p[z]": 0.05 } }, 6);
});

test("the curvature of a constraint counts in a likelihood's information", () => {
  // On the unit circle the log-likelihood is 4·cos(angle) plus a constant, whose information is 4.
  const result = maximumLikelihood({
    logLikelihood: ({ u, v }) => -((u - 4) ** 2 + v ** 2) / 2,
    start: { u: 0.5, v: 0.5 },
    constraints: "u^2 + v^2 <= 1",
  });
  expectClose(result, { parameters: { u: 1, v: 0 }, standardErrors: { v: 0.5 } }, 5);
});

test.each(["k >= l", "l >= k"])("with no start, %s chooses between two equal optima", (constraints) => {
  const data = sample(
    40,
    (i) => i / 4,
    (x, i) => Math.exp(-0.2 * x) + Math.exp(-3 * x) + scatter(i) / 100,
  );
  const { parameters } = fit({ model: "y ~ a * exp(-k * x) + b * exp(-l * x)", data, constraints });
  expectClose(parameters[constraints[0]], 3, 0);
});

test("conflicts and mistakes are named", () => {
  const result = fit({ ...line, constraints: ["a + b >= 2", "a + b <= 1"] });
  expect(result).toMatchObject({ status: "infeasible", message: expect.stringContaining("a + b >= 2") });
  expect(() => fit({ ...line, constraints: "a + x <= 1" })).toThrow(/"x" is not a parameter/);
  expect(() => fit({ ...line, constraints: [{ upper: 1 }] })).toThrow(/must be text/);
});
