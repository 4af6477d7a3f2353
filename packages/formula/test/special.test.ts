import cephes from "cephes";
import { expect, test } from "vitest";
import { formula } from "../src/index.js";

const grid = (from, to) => Array.from({ length: 1000 }, (_, i) => from + ((to - from) * (i + 0.371)) / 1000);
const value = (text) => (x) => formula(text).f([x]);
const lgamma = formula("lgamma(x)");

// An error is relative to the value, or to `floor` near the function's zeros.
test.each([
  ["lgamma", value("lgamma(x)"), cephes.lgam, [...grid(-20, 30), 1e-300, 1e5, 1e200], 1, 2e-14],
  ["gamma", value("gamma(x)"), cephes.gamma, grid(-20, 100), 0, 3e-13],
  ["digamma", (x) => lgamma.gradient([x])[0], cephes.psi, grid(-20, 50), 1, 1e-13],
  ["trigamma", (x) => lgamma.hessian([x])[0], (x) => cephes.zeta(2, x), grid(-5, 50), 0, 1e-13],
  ["erf", value("erf(x)"), cephes.erf, [...grid(-6, 6), 1e-200], 0, 2e-15],
  ["erfc", value("erfc(x)"), cephes.erfc, grid(-6, 8), 0, 1e-14],
  ["pnorm", value("pnorm(x)"), cephes.ndtr, grid(-12, 8), 0, 5e-14],
  ["log(pnorm)", value("log(pnorm(x))"), (x) => Math.log(cephes.ndtr(x)), grid(-12, 1), 0, 1e-14],
])("%s agrees with Cephes", (_, ours, theirs, points, floor, tolerance) => {
  const errors = points.map((x) => Math.abs(ours(x) - theirs(x)) / Math.max(floor, Math.abs(theirs(x))));
  expect(Math.max(...errors)).toBeLessThan(tolerance);
});

test.each([
  ["lgamma(x)", 1, 0],
  ["lgamma(x)", 2, 0],
  ["lgamma(x)", -1, Infinity],
  ["lgamma(x)", -Infinity, NaN],
  ["gamma(x)", 6, 120],
  ["gamma(x)", 1e300, Infinity],
  ["gamma(x)", 0, NaN],
  ["pnorm(x)", Infinity, 1],
  ["pnorm(x)", -Infinity, 0],
  ["erf(x)", NaN, NaN],
  ["plogis(x)", -1000, 0],
  ["log(plogis(x))", -1000, -1000],
  ["log(1 - plogis(x))", 1000, -1000],
])("%s at %d is %d", (text, x, expected) => expect(value(text)(x)).toBe(expected));

test("densities match their definitions, and their logarithms do not underflow", () => {
  expect(value("dnorm(x, 1, 2)")(4)).toBeCloseTo(Math.exp(-9 / 8) / Math.sqrt(8 * Math.PI), 15);
  expect(value("dlogis(x, 1, 2)")(4)).toBeCloseTo(1 / (8 * Math.cosh(0.75) ** 2), 15);
  expect(value("logit(logistic(x))")(0.3)).toBeCloseTo(0.3, 14);
  expect(value("lbeta(x, 3)")(2)).toBeCloseTo(Math.log(1 / 12), 14);
  expect(value("log(dnorm(x))")(100)).toBeCloseTo(-5000 - 0.5 * Math.log(2 * Math.PI), 10);
  // Mills' ratio is (1 − 1/z² + 3/z⁴ − …) / z.
  expect(value("log(1 - pnorm(x)) - log(dnorm(x))")(100)).toBeCloseTo(Math.log((1 - 1e-4 + 3e-8) / 100), 10);
});
