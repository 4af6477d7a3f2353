import { computingWith, evaluate } from "@arcopt/core/operations";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as exported from "../src/index.js";
import { disagreement } from "./differences.js";
import { QUANTILES, VALUES } from "./recorded-r.js";

const library = { ...exported };
const { formula, dnorm, dgamma, dbinom, dnbinom, dt, pt, pnorm, lgamma } = library;
const value = (text) => formula(text).f([]);

function expectRelative(actual, expected, tolerance, floor = 0) {
  if (actual === expected) return;
  expect(Math.abs(actual - expected), `${actual} for ${expected}`).toBeLessThan(
    tolerance * Math.max(floor, Math.abs(expected)),
  );
}

test.each(VALUES)("%s(%s) agrees with R", (name, args, logDensity, logLower, logUpper) => {
  expectRelative(value(`d${name}(${args}, log = TRUE)`), logDensity, 1e-11, 1);
  expectRelative(value(`d${name}(${args})`), Math.exp(logDensity), 1e-10);
  expectRelative(value(`p${name}(${args}, log.p = TRUE)`), logLower, 1e-11);
  expectRelative(value(`p${name}(${args}, lower.tail = F, log.p = T)`), logUpper, 1e-11);
  expectRelative(value(`p${name}(${args})`), Math.exp(logLower), 1e-11);
  expectRelative(value(`p${name}(${args}, lower = FALSE)`), Math.exp(logUpper), 1e-11);
});

test.each(QUANTILES)("q%s(p%s) agrees with R", (name, args, ...expected) => {
  const calls = [`0.9${args}`, `1e-30${args}`, `-50${args}, lower.tail = FALSE, log.p = TRUE`];
  for (const [k, call] of calls.entries()) expectRelative(value(`q${name}(${call})`), expected[k], 1e-12);
});

// The variables x, y and z are drawn from 0.1 to 0.9.
const CONTINUOUS = {
  norm: ["y", "z"],
  lnorm: ["y", "z"],
  logis: ["y", "z"],
  cauchy: ["y", "z"],
  exp: ["3 * y"],
  weibull: ["3 * y", "z"],
  unif: ["y - 1", "1 + z"],
  gamma: ["5 * y", "9 * z"],
  chisq: ["3 * y"],
  beta: ["200 * y", "400 * z"],
  f: ["9 * y", "30 * z"],
  t: ["5 * y + 1"],
};
const COUNTS = [
  "pois(3, 9 * y",
  "binom(2, 7, y",
  "binom(90, 200, y",
  "geom(2, y",
  "nbinom(3, 5 * y, z",
  "nbinom(120, 5 * y, mu = 200 * z",
];
const variables = ["x", "y", "z"];
const unit = fc.integer({ min: 10, max: 90 }).map((k) => (k + 0.123) / 100);
const point = fc.tuple(unit, unit, unit);

test.each([
  ...Object.entries(CONTINUOUS).flatMap(([name, args]) => ["d", "p", "q"].map((kind) => `${kind}${name}(x, ${args}`)),
  ...COUNTS.flatMap((call) => [`d${call}`, `p${call}`]),
])("the derivatives of %s) agree with differences", (call) => {
  const tails = call.startsWith("d") ? [""] : ["", ", lower.tail = FALSE"];
  const texts = tails.flatMap((tail) => [
    `${call}${tail})`,
    `${call.replace(/^(q\w+)\(x/, "$1(-x")}${tail}, log = TRUE)`,
  ]);
  for (const text of texts) {
    const objective = formula(text, { variables });
    const check = (x) => {
      const worst = disagreement(objective, x);
      fc.pre(worst !== undefined);
      expect(worst, text).toBeLessThan(1e-7);
    };
    fc.assert(fc.property(point, check), { numRuns: 5 });
  }
});

test.each(Object.entries(CONTINUOUS))("the slope of p%s is the density, and its inverse the quantile", (name, args) => {
  const [d, p, q] = ["d", "p", "q"].map((kind) => formula(`${kind}${name}(x, ${args})`, { variables }));
  fc.assert(
    fc.property(point, ([chance, ...rest]) => {
      const x = [q.f([chance, ...rest]), ...rest];
      expectRelative(p.f(x), chance, 1e-12);
      expectRelative(p.gradient(x)[0], d.f(x), 1e-12);
    }),
    { numRuns: 20 },
  );
});

test.each([
  ["dpois(0, x, log = TRUE)", 0, -1, 0],
  ["dbinom(0, 5, x, log = TRUE)", 0, -5, -5],
  ["dbinom(500, 500, 1 - x, log = TRUE)", 0, -500, -500],
  ["dnbinom(0, 2, mu = x, log = TRUE)", 0, -1, 0.5],
  ["dgeom(0, 1 - x, log = TRUE)", 0, -1, -1],
  ["pt(x, 1)", 0.5, 1 / Math.PI, 0],
  ["pweibull(0, 1 + x, 2 + x)", 0, 0, 0],
  ["pgamma(0, 1 + x, 2 + x, lower.tail = FALSE, log.p = TRUE)", 0, 0, 0],
  ["dbinom(0, 1, plogis(x + 1000), log = TRUE)", -1000, -1, 0],
  ["log(1 - pexp(1000 + x))", -1000, -1, 0],
  ["log(1 - pgamma(1000 + x, 1))", -1000, -1, 0],
])("%s has its value and derivatives at 0", (text, ...expected) => {
  const objective = formula(text);
  const actual = [objective.f([0]), objective.gradient([0])[0], objective.hessian([0])[0]];
  expect(actual).toEqual(expected.map((wanted) => expect.closeTo(wanted, 10)));
});

test("a parameter outside its range gives NaN, also outside the support", () => {
  const calls = `norm(X, 0, -1) lnorm(X, 0, 0) logis(X, 0, -1) cauchy(X, 0, 0) exp(X, -1) weibull(X, -1) unif(X, 2, 1)
    gamma(X, -1) gamma(X, 1, -1) chisq(X, -1) beta(X, 1, -1) f(X, -1, 1) t(X, 0) pois(X, -1) binom(X, 3, 1.1)
    binom(X, 2.5, 0.5) binom(X, 300, -0.1) geom(X, 0) nbinom(X, -1, 0.5) nbinom(X, 1, 2) nbinom(X, 1, mu = -1)`;
  for (const call of calls.split(/(?<=\))\s+/)) {
    for (const text of [-1, 0, 1, 1000].flatMap((x) => [`d${call}`, `p${call}`].map((one) => one.replace("X", x)))) {
      expect(value(text), text).toBeNaN();
    }
  }
  for (const [name, args] of Object.entries(CONTINUOUS)) {
    const quantile = formula(`q${name}(x, ${args})`, { variables });
    for (const chance of [-0.1, 1.1, NaN]) expect(quantile.f([chance, 0.5, 0.5]), name).toBeNaN();
  }
});

test("each plain function is the function of its name in formulas", () => {
  const plain = Object.entries(library).filter(([, member]) => member[Symbol.for("arcopt.operations")]);
  expect(plain).toHaveLength(52);
  for (const [name, compute] of plain) {
    const first = /^[dp](pois|n?binom|geom)|lchoose/.test(name) ? 2 : 0.3;
    const count =
      /binom|^.beta$|^.f$/.test(name) && name !== "lbeta" ? 3 : /^(l|di|tri)?gamma$|erf|unif/.test(name) ? 1 : 2;
    const args = [first, count === 3 ? 3 : 0.6, 0.4].slice(0, count);
    expect(compute(...args), name).toBeCloseTo(value(`${name}(${args})`), 14);
  }
});

test("a plain function takes flags and parameters by position or by name", () => {
  const expected = value("dnorm(1, 0, 2, log = TRUE)");
  expect([dnorm(1, 0, 2, true), dnorm(1, 0, 2, { log: true }), dnorm(1, { sd: 2, log: true })]).toEqual([
    expected,
    expected,
    expected,
  ]);
  expect(dnorm(1, 0, 2, false)).toBe(Math.exp(expected));
  expect(dgamma(1, 2, 4, true)).toBe(dgamma(1, 2, { scale: 0.25, log: true }));
  expect(dnbinom(3, 2, { mu: 2 })).toBeCloseTo(dnbinom(3, 2, 0.5), 15);
  expect(pt(1, 3, false)).toBe(pt(-1, 3, { lowerTail: true, logP: undefined }));
  expect(dbinom(true, 1, 0.25)).toBeCloseTo(0.25, 15);
  expect([1, 2].map(lgamma)).toEqual([0, 0]);
});

test.each([
  [() => dnorm("1"), /Argument 1 of dnorm must be a number/],
  [() => dnorm([1, 2]), /values\.map/],
  [() => dnorm(1, { sd: null }), /Argument "sd"/],
  [() => pnorm(1, { upper: true }), /no argument "upper"/],
  [() => dnorm(1, { log: 2 }), /TRUE or FALSE/],
  [() => dgamma(1), /takes 2 to 5 arguments, not 1/],
  [() => dt(1, 2, 3), /noncentral/],
])("a bad call of a plain function is named (%#)", (call, message) => {
  expect(call).toThrow(TypeError);
  expect(call).toThrow(message);
});

test("under computingWith, a plain function does no arithmetic of its own on its arguments", () => {
  const TOKEN = 1e9 + 0.5;
  for (const [name, args] of VALUES.filter(([, text]) => /^[-\d.e, ]*$/.test(text))) {
    for (const compute of [library[`d${name}`], library[`p${name}`]]) {
      // Each number is replaced by a token that says where it is kept.
      const kept = args.split(",").map(Number);
      const tokens = kept.map((_, index) => TOKEN + index);
      const expected = compute(...kept);
      const read = (operand) => kept[operand - TOKEN] ?? operand;
      const apply = (operation, ...operands) => TOKEN + kept.push(evaluate(operation, ...operands.map(read))) - 1;
      expect(read(computingWith(apply, () => compute(...tokens)))).toBe(expected);
    }
  }
});
