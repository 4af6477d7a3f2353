// What differentiate returns is accepted wherever a function is.
import { expect, test } from "vitest";
import { byDifferences, expectClose } from "../../autodiff/test/support.js";
import * as arcopt from "../src/index.js";
import { dpois } from "../src/index.js";

const { differentiate, fit, leastSquares, maximize, maximumLikelihood, minimize, minimizeOn, sphere } = arcopt;
const rosenbrock = ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2;
const data = { t: [0, 1, 2, 3, 4, 5], y: [5.1, 3.0, 1.9, 1.0, 0.7, 0.4], count: [9, 6, 5, 2, 0, 1] };

function expectSameFit(result, expected) {
  expect(result.converged).toBe(true);
  expectClose(Object.values(result.parameters), Object.values(expected.parameters), 1e-7);
  expectClose(Object.values(result.standardErrors), Object.values(expected.standardErrors), 1e-7);
}

test("as an objective, it is solved by Newton's method", async () => {
  const result = minimize(differentiate(rosenbrock), [-1.2, 1]);
  expectClose(result.x, [1, 1], 1e-7);
  expect(result.evaluations.hessian).toBeGreaterThan(0);
  expectClose((await arcopt.minimizeAsync(differentiate(rosenbrock), [-1.2, 1])).x, [1, 1], 1e-7);
  expectClose(
    maximize(
      differentiate(([x]) => Math.log(x) - x / 2),
      [5],
      { lower: 0 },
    ).x,
    [2],
    1e-7,
  );
});

test("a long chain gets a sparse Hessian, and a dense one of that size gets products", () => {
  const x0 = new Float64Array(3000).fill(2);
  const chain = minimize(
    differentiate((x) => x.reduce((sum, v, i) => sum + (v - 1) ** 2 + (v * x.at(i - 1) - 1) ** 2, 0)),
    x0,
  );
  const coupled = minimize(
    differentiate((x) => x.reduce((sum, v) => sum + Math.cosh(v - 1), 0) ** 2),
    x0,
  );
  for (const { x } of [chain, coupled])
    expectClose(
      x,
      x0.map(() => 1),
      1e-6,
    );
  expect([chain.evaluations.hessianProduct, coupled.evaluations.hessian]).toEqual([0, 0]);
  expect(coupled.evaluations.hessianProduct).toBeGreaterThan(0);
});

test("as a constraint, it gives the known multiplier", () => {
  const values = differentiate(([x, y]) => x * x + y * y);
  const result = minimize(
    differentiate(([x, y]) => x + y),
    [0.1, 0.3],
    { constraints: { values, upper: 2 } },
  );
  expectClose([...result.x, ...result.multipliers], [-1, -1, -0.5], 1e-6);
});

test("on a manifold, it finds an eigenvector", () => {
  const result = minimizeOn(
    sphere(3),
    differentiate(([a, b, c]) => 3 * a * a + b * b + 2 * c * c),
    [0.6, 0.64, 0.48],
  );
  expectClose(result.x.map(Math.abs), [0, 1, 0], 1e-7);
  expect(result.evaluations.hessian + result.evaluations.hessianProduct).toBeGreaterThan(0);
});

test("as a model or as residuals, it gives the formula's fit", () => {
  const start = { a: 1, k: 1 };
  const expected = fit({ model: "y ~ a * exp(-k * t)", data, start });
  expectSameFit(fit({ model: differentiate(({ t }, { a, k }) => a * Math.exp(-k * t)), data, start }), expected);
  const named = differentiate(({ a, k }) => data.t.map((t, i) => a * Math.exp(-k * t) - data.y[i]), {
    scope: { data },
  });
  expectSameFit(leastSquares({ residuals: named, start }), expected);
  const positional = differentiate(([a, k]) => named({ a, k }), { scope: { named } });
  expectSameFit(leastSquares({ residuals: positional, start: [1, 1] }), expected);
});

test("as a log-density or a log-likelihood, it gives the formula's estimates", () => {
  const start = { a: 0, k: 0 };
  const expected = maximumLikelihood({ logDensity: "dpois(count, exp(a - k * t), log = TRUE)", data, start });
  const logDensity = differentiate(({ t, count }, { a, k }) => Math.log(dpois(count, Math.exp(a - k * t))), {
    scope: { dpois },
  });
  expectSameFit(maximumLikelihood({ logDensity, data, start }), expected);
  const total = (p) => data.t.reduce((sum, t, i) => sum + logDensity({ t, count: data.count[i] }, p), 0);
  expectSameFit(
    maximumLikelihood({ logLikelihood: differentiate(total, { scope: { data, logDensity } }), start }),
    expected,
  );
});

test.each([
  "lgamma",
  "digamma",
  "erf",
  "dnorm",
  "pnorm",
  "qnorm",
  "dgamma",
  "pgamma",
  "dbeta",
  "pbeta",
  "dt",
  "pt",
  "dweibull",
  "plogis",
])("%s has exact derivatives by all its arguments", (name) => {
  const { [name]: special } = arcopt;
  const count = { lgamma: 1, digamma: 1, erf: 1, dt: 2, pt: 2 }[name] ?? 3;
  const f = (x) => special(...x);
  const differentiated = differentiate(f, { scope: { special } });
  for (const x of [
    [0.4, 2.3, 1.7],
    [0.9, 0.8, 1],
    [0.5, 1, 2],
  ].map((all) => all.slice(0, count))) {
    const { gradient, hessian } = byDifferences(f, x, 5e-4);
    expectClose(differentiated.gradient(x), gradient, 1e-7);
    expectClose(differentiated.hessian(x), hessian, 1e-5);
  }
});
