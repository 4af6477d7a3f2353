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

// The value and two derivatives, recorded from mpmath at 400 digits.
test.each([
  ["lgamma(x)", 1e-300, 690.7755278982137, -9.999999999999999e299, Infinity],
  ["lgamma(x)", -1e-20, 46.051701859880914, 1e20, 1.0000000000000002e40],
  ["lgamma(x)", 1.000000000001, -5.772669797094564e-13, -0.5772156648998877, 1.644934066845822],
  ["lgamma(x)", 1.999999999, -4.227843697573328e-10, 0.42278433445353303, 0.6449340672523403],
  ["lgamma(x)", -7.0000001, 7.59293408552446, 10000001.98759803, 99999999439140.52],
  ["lgamma(x)", 11.9, 17.25847745059552, 2.4339335368825377, 0.08766320119000419],
  ["lgamma(x)", 1e300, 6.897755278982137e302, 690.7755278982137, 1e-300],
  ["gamma(x)", 1e-300, 9.999999999999999e299, -Infinity, Infinity],
  ["gamma(x)", -1e-20, -1e20, -1.0000000000000002e40, -2.0000000000000003e60],
  ["gamma(x)", -150.5, -4.478447658150641e-264, -2.246963331934609e-263, -1.5690732748615445e-262],
  ["gamma(x)", 171.5, 9.4833675668248e307, Infinity, Infinity],
  ["gamma(x)", 33.3, 7.487577596522633e35, 2.6135144296540388e36, 9.145212706930171e36],
  ["digamma(x)", 1e-200, -1e200, Infinity, -Infinity],
  ["digamma(x)", -3.25, 4.46627587235028, 19.474085068082154, 123.95521103942203],
  ["digamma(x)", 1e250, 575.6462732485114, 1e-250, -0.0],
  ["trigamma(x)", 1e-100, 1e200, -1.9999999999999998e300, Infinity],
  ["trigamma(x)", -3.25, 19.474085068082154, 123.95521103942203, 1558.508802818279],
  ["trigamma(x)", 1e250, 1e-250, -0.0, 0.0],
  ["erfc(x)", 26.3, 8.590249058794049e-303, -4.5217325541611525e-301, 2.3784313234887663e-299],
  ["erfc(x)", -5, 1.9999999999984626, -1.5670866531017336e-11, -1.5670866531017336e-10],
  ["pnorm(x)", -37.3, 8.205494844930773e-305, 3.062846290695667e-303, 1.1424416664294839e-301],
  ["log(pnorm(x))", -1000000000.0, -5e17, 1000000000.0, -1.0],
  ["log(pnorm(x))", -30.1, -457.32956441638225, 30.133149654578453, -0.9989035024100482],
  ["log(pnorm(x))", 30.1, -2.4226672179857586e-199, 7.300259384280611e-198, -2.197378074668464e-196],
  ["logit(x)", 0.5000000000001, 4.001243780749064e-13, 4.0, 3.2009950245992513e-12],
  ["logit(x)", 1e-300, -690.7755278982137, 9.999999999999999e299, -Infinity],
  ["logit(x)", 0.999999999999999, 34.53957599234088, 1000799917193444.5, 1.0016004742544034e30],
  ["lbeta(x, 2)", 1000000000000000.0, -69.07755278982137, -1.999999999999999e-15, 1.999999999999998e-30],
  ["lbeta(x, 2)", 1e-200, 460.51701859880916, -1e200, Infinity],
  ["lbeta(x, 2)", 1e300, -1381.5510557964274, -2e-300, 0.0],
  ["lbeta(50, x)", 1000000000000.0, -1236.9853118513074, -4.9999999998775e-11, 4.999999999755e-23],
  ["lbeta(50, x)", 60, -76.52272335335051, -0.6099399428679974, 0.007673970495612843],
  ["lbeta(50, x)", 1e-9, 20.723265832467206, -1000000004.4792053, 9.999999999999999e17],
  ["lchoose(x, 3)", 1e18, 122.54783555245041, 3e-18, -3e-36],
  ["lchoose(x, 3)", 7.5, 3.7996938204542263, 0.468997668997669, -0.07450426807070164],
])("%s at %d agrees with mpmath", (text, x, ...expected) => {
  const objective = formula(text);
  const actual = [objective.f([x]), objective.gradient([x])[0], objective.hessian([x])[0]];
  for (const [order, wanted] of expected.entries()) {
    if (actual[order] === wanted) continue;
    expect(Math.abs(actual[order] - wanted), `order ${order}`).toBeLessThanOrEqual(
      (order === 0 ? 5e-15 : 1e-12) * Math.abs(wanted),
    );
  }
});
