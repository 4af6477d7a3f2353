// The reference values are R's: nls, lm, glm, anova, predict, MASS::rlm, and uniroot on the profiles.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compareFits, fit, leastSquares, maximumLikelihood } from "../src/index.js";
import { expectClose, expectDigits, line, oxygen, puromycin, sample, scatter } from "./samples.js";

const counts = { x: [0, 1, 2, 3, 4, 5], y: [2, 3, 6, 7, 12, 21] };
const poisson = (mean = "a + b * x") =>
  maximumLikelihood({ logDensity: `dpois(y, exp(${mean}), log = TRUE)`, data: counts });
const kinetics = (top) => fit({ model: `rate ~ ${top} * conc / (K + conc)`, data: puromycin });

test("a fit by groups has the statistics of nls", () => {
  const result = kinetics("Vm[state]");
  expect(result.names).toEqual(["Vm[treated]", "Vm[untreated]", "K"]);
  expectDigits(result, {
    parameters: { "Vm[treated]": 208.6300703, "Vm[untreated]": 166.6040968, K: 0.0579718327 },
    standardErrors: { "Vm[treated]": 5.803992925, K: 0.005910175805 },
    aic: 178.5912732,
    bic: 183.1332501,
  });
  expectDigits(result.pValues.K, 4.372668794e-9, 4);
  expectDigits(result.correlation[0], [1, 0.4164329146, 0.6812453859]);
  expectDigits(result.profileIntervals().K, [0.04598833661, 0.07234098861]);
  expectDigits(result.derive("Vm[treated] - Vm[untreated]").estimate, 42.0259735);
});

describe("profile intervals", () => {
  test.each([oxygen.model, ({ x }, { a, b }) => a * (1 - Math.exp(-b * x))])("of %s", (model) => {
    const intervals = fit({ ...oxygen, model }).profileIntervals();
    expectDigits(intervals, { a: [14.0494, 38.4562], b: [0.1314, 1.80817] }, 4);
  });

  test("of a linear model are its Wald intervals", () => {
    const row = fc.record({ y: fc.integer({ min: -99, max: 99 }), w: fc.integer({ min: 1, max: 9 }) });
    const rows = fc.array(row, { minLength: 4, maxLength: 20 });
    fc.assert(
      fc.property(rows, fc.constantFrom("weights", "errors"), fc.constantFrom(0.5, 0.99), (given, option, level) => {
        const data = given.map(({ y, w }, x) => ({ x, w, y: y + scatter(x) }));
        const result = fit({ ...line, data, [option]: "w" });
        const [profile, wald] = [result.profileIntervals(level), result.confidenceIntervals(level)];
        for (const side of [0, 1]) expectClose((profile.b[side] - wald.b[side]) / result.standardErrors.b, 0, 4);
      }),
      { numRuns: 20 },
    );
  });

  test("of a likelihood, and of a single parameter", () => {
    expectDigits(poisson().profileIntervals().b, [0.2812688594, 0.6685207799]);
    const { mean } = maximumLikelihood({
      logLikelihood: (p) => -(p.mean ** 2) / 2,
      start: { mean: 1 },
    }).profileIntervals();
    expectDigits(mean, [-1.959964, 1.959964], 5);
  });

  test("have an infinite end, or end on a bound, where the data set no limit", () => {
    // As b grows the curve becomes a constant, and as it shrinks a line, and at this level both fit well enough.
    const { a, b } = fit({ ...oxygen, lower: 0 }).profileIntervals(0.999);
    expect([a[1], b[1]]).toEqual([Infinity, Infinity]);
    expect(b[0]).toBeLessThan(1e-6);
    expect(fit({ ...oxygen, upper: { b: 1 } }).profileIntervals().b[1]).toBe(1);
    const onBound = fit({ ...line, lower: { a: 1 } }).profileIntervals().a;
    expectClose(onBound, [1, 0.9 + Math.sqrt(0.01 + (0.7 * 3.182446305 ** 2 * (0.7 + 0.01 / 0.7)) / 3)], 5);
    expect(fit({ ...line, fixed: { a: 2 } }).profileIntervals().a).toEqual([2, 2]);
    expect(fit({ ...line, model: "y ~ (a + b) * x" }).profileIntervals().a).toEqual([-Infinity, Infinity]);
  });

  test("of data that fit exactly are as narrow as rounding", () => {
    const data = sample(12, Number, (x) => 3 * Math.exp(-0.4 * x));
    const intervals = fit({ model: "y ~ a * exp(-k * x) + c", data }).profileIntervals();
    expectClose(intervals, { a: [3, 3], k: [0.4, 0.4], c: [0, 0] }, 10);
  });

  test("end where the model's domain does", () => {
    const [low] = fit({ ...line, model: "y ~ sqrt(a) + b * x", start: { a: 1, b: 1 } }).profileIntervals().a;
    expectClose(low, 0, 6);
  });

  test("are refused for a fit that is not at its best", () => {
    expect(() => fit({ ...oxygen, maxIterations: 1 }).profileIntervals()).toThrow(/need a fit that has converged/);
    const twoWells = ({ t }) => -((t * t - 1) ** 2) + 0.3 * t;
    expect(() => maximumLikelihood({ logLikelihood: twoWells, start: { t: -1 } }).profileIntervals()).toThrow(
      /better fit/,
    );
    expect(() => fit(oxygen).profileIntervals(95)).toThrow(/level must be a number between 0 and 1/);
  });
});

describe("bands", () => {
  const weighted = { ...line, data: { ...counts, w: [1, 2, 1, 4, 2, 1] }, weights: "w" };

  test("of a weighted line are those of lm", () => {
    const result = fit(weighted);
    expectDigits(result, { rSquared: 0.8155254365, bic: 32.85793597 });
    expectDigits(result.bands({ x: 7 }, { level: 0.9 }), { fitted: [22.16129032], lower: [14.55703884] });
    const options = { level: 0.9, kind: "prediction" };
    expectDigits(result.bands({ x: 7, w: 3 }, options).upper, [31.01729523]);
    expectDigits(result.bands({ x: 7 }, { ...options, weights: 3 }).upper, [31.01729523]);
    expect(() => result.bands({ x: 7 }, options)).toThrow(/needs the weights of the new rows/);
  });

  test("with known errors use the normal distribution", () => {
    const { upper } = fit({ ...line, errors: 2 }).bands({ x: [0] }, { kind: "prediction" });
    expectClose(upper, [0.9 + 1.959963985 * Math.sqrt(4 * 0.7 + 4)]);
  });

  test.each(["exp(a + b * x)", ({ x }, { a, b }) => Math.exp(a + b * x)])("of a likelihood go around %s", (curve) => {
    const { fitted, upper } = poisson().bands({ x: [null, 6] }, { curve });
    expect(upper[0]).toBeNaN();
    expectDigits([fitted[1], upper[1] - fitted[1]], [32.255470102, 1.959963985 * 8.562514572]);
    expect(() => poisson().bands({ x: [6] })).toThrow(/no curve of its own/);
  });
});

describe("derive", () => {
  test.each(["log(2) / b", ({ b }) => Math.LN2 / b])("%s", (quantity) => {
    expectDigits(fit(oxygen).derive(quantity), { estimate: 1.305136, standardError: 0.499066 }, 5);
  });

  test("gives an error only to what the data determine", () => {
    const product = fit({ ...line, model: "y ~ c + a * b * x", start: { a: 1, b: 1, c: 0 } });
    expectClose(product.derive("a * b"), { estimate: 0.9, standardError: Math.sqrt(0.07) });
    expect(product.derive("a - b").standardError).toBeNaN();
    expect(fit({ ...line, lower: { a: 1 } }).derive("2 * a")).toEqual({ estimate: 2, standardError: NaN });
    expect(() => product.derive("a * x")).toThrow(/"x" is not a parameter of the fit/);
  });

  test("takes an array where the parameters go by position", () => {
    const result = leastSquares({ residuals: ([a, b]) => [a - 1, b - 2], start: [0, 0], standardized: true });
    expectClose(
      result.derive(([a, b]) => a + b),
      { estimate: 3, standardError: Math.SQRT2 },
    );
  });
});

describe("compareFits", () => {
  test("makes the F test and the likelihood-ratio test of anova", () => {
    const byF = compareFits(structuredClone(kinetics("Vm")), kinetics("Vm[state]"));
    expect(byF).toMatchObject({ test: "F", degreesOfFreedom: 1 });
    expectDigits(byF, { statistic: 44.94332437, pValue: 1.5939451e-6 });
    const byRatio = compareFits(poisson(), poisson("a + b * x + c * x^2"));
    expectDigits(byRatio, { statistic: 0.04258586364, pValue: 0.83650703767 });
    expectDigits(poisson(), { bic: 26.26579887, pValues: { a: 0.08297764259 } });
  });

  test("with known errors compares the chi-squares", () => {
    const [flat, sloped] = [fit({ ...line, errors: 1, fixed: { b: 0 } }), fit({ ...line, errors: 1 })];
    expectClose(compareFits(flat, sloped).statistic, 4.75 - 0.7);
  });

  const flat = { ...line, fixed: { b: 0 } };
  test.each([
    [line, flat, /smaller model first/],
    [flat, { ...line, data: counts }, /4 and 6 observations/],
    [flat, { ...line, model: "log(y) ~ a + b * x" }, /responses differ/],
    [flat, { ...line, errors: 1 }, /only one has known errors/],
    [flat, { ...line, loss: "huber" }, /robust loss/],
    [flat, { ...line, maxIterations: 0 }, /not converged/],
    [{ ...line, fixed: { a: 1 } }, { ...line, model: "y ~ a + b * (x == 1)" }, /fits worse/],
  ])("refuses %j against %j", (smaller, larger, message) => {
    expect(() => compareFits(fit(smaller), fit(larger))).toThrow(message);
  });
});

test("AIC counts a parameter that ends on its bound, and BIC needs the size of the sample", () => {
  expectDigits(fit({ ...oxygen, upper: { b: 0.5 } }).aic, 31.85937);
  const whole = { logLikelihood: ({ t }) => -(t ** 2), start: { t: 2 }, lower: 1 };
  expect(maximumLikelihood(whole)).toMatchObject({ aic: 4, bic: NaN });
  expectClose(maximumLikelihood({ ...whole, observations: 50 }).bic, 2 + Math.log(50));
});

describe('lossScale: "auto"', () => {
  // Brownlee (1965), R's `stackloss`.
  const x = [80, 80, 75, 62, 62, 62, 62, 62, 58, 58, 58, 58, 58, 58, 50, 50, 50, 50, 50, 56, 70];
  const y = [42, 37, 37, 28, 18, 18, 19, 20, 15, 14, 14, 13, 11, 12, 8, 7, 8, 8, 9, 15, 15];

  test.each([1e-9, 1, 1e9])("is the estimate of rlm in units of %d", (unit) => {
    const data = { x, y: y.map((value) => unit * value) };
    const result = fit({ model: line.model, data, loss: "huber", lossScale: "auto" });
    expect(result.converged).toBe(true);
    expectDigits([result.parameters.b / unit, result.lossScale / unit], [1.037207229, 1.345 * 1.915617754], 4);
    expectDigits(result.standardErrors.b / unit, 0.06532703347, 2);
  });

  test.each(["huber", "soft-l1", "cauchy"])("%s copes with rows that fit exactly", (loss) => {
    const data = sample(11, Number, (at) => (at === 5 ? 100 : 1 + 2 * at));
    const result = fit({ ...line, data, loss, lossScale: "auto" });
    expect(result.status).toBe("converged");
    expectClose(result.parameters, { a: 1, b: 2 }, 5);
  });

  test("keeps the limit on iterations over all its rounds", () => {
    const result = fit({ ...line, data: { x, y }, loss: "huber", lossScale: "auto", maxIterations: 9 });
    expect(result).toMatchObject({ status: "max-iterations", iterations: 9, message: expect.stringContaining("(9)") });
  });
});

test.each([
  ["fit", () => fit({ ...oxygen, trace: true })],
  ["leastSquares", () => leastSquares({ residuals: ([a]) => [a - 1, a - 2], start: [0] })],
  ["maximumLikelihood", poisson],
])("the result of %s survives cloning and JSON", (_, make) => {
  const result = make();
  expect(structuredClone(result)).toEqual({ ...result });
  const revived = JSON.parse(JSON.stringify(result));
  expect(revived).toMatchObject({ parameters: result.parameters, covariance: result.covariance });
  expect(revived.residuals).toEqual(result.residuals && [...result.residuals]);
  const { summary } = result;
  expect(summary()).toMatch(/^Converged/);
});
