import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fit, leastSquares } from "../src/index.js";
import { expectClose, line, sample, scatter } from "./samples.js";

describe.each([
  ["formula", line.model],
  ["function", ({ x }, { a, b }) => a + b * x],
])("a line as a %s", (_, model) => {
  test("has the textbook statistics", () => {
    const result = fit({ ...line, model });
    expect(result).toMatchObject({ converged: true, degreesOfFreedom: 2, flags: {}, names: ["a", "b"], omitted: [] });
    const logLikelihood = -2 * (Math.log((2 * Math.PI * 0.7) / 4) + 1);
    expectClose(result, {
      parameters: { a: 0.9, b: 0.9 },
      standardErrors: { a: Math.sqrt(0.35 * 0.7), b: Math.sqrt(0.35 * 0.2) },
      residuals: [0.1, 0.2, -0.7, 0.4],
      fitted: [0.9, 1.8, 2.7, 3.6],
      residualSumOfSquares: 0.7,
      logLikelihood,
      aic: 6 - 2 * logLikelihood,
    });
    expectClose(result.confidenceIntervals().b[1], 0.9 + 4.302652729749 * Math.sqrt(0.07));
    expectClose(result.predict({ x: [10, 20] }), [9.9, 18.9], 7);
    expectClose(result.predict([{ x: 10 }]), [9.9], 7);
    expectClose(result.predict({ x: 10 }), [9.9], 7);
  });

  test("with known errors", () => {
    const result = fit({ ...line, model, errors: 1 });
    expectClose(result.covariance.flat(), [0.7, -0.3, -0.3, 0.2]);
    expectClose(result.confidenceIntervals(0.99).b[0], 0.9 - 2.575829303549 * Math.sqrt(0.2));
    expectClose(fit({ ...line, model, errors: [2, 2, 2, 2] }).logLikelihood, -0.7 / 8 - 2 * Math.log(8 * Math.PI));
  });

  test("with a fixed parameter, or one on a bound", () => {
    const fixed = fit({ ...line, model, start: { b: 0 }, fixed: { a: 0 } });
    expect(fixed).toMatchObject({ flags: { a: "fixed" }, degreesOfFreedom: 3, standardErrors: { a: 0 } });
    expectClose(fixed.parameters, { a: 0, b: 18 / 14 });
    expect(fit({ ...line, model, lower: { a: 0 }, upper: { a: 0 } }).flags).toEqual({ a: "fixed" });
    const bounded = fit({ ...line, model, start: { a: -5, b: 3 }, upper: { a: 0 } });
    expect(bounded).toMatchObject({ converged: true, flags: { a: "at-upper-bound" }, standardErrors: { a: NaN } });
    expectClose(bounded, { parameters: fixed.parameters, standardErrors: { b: fixed.standardErrors.b } });
    const corner = fit({ ...line, model, lower: 5 });
    expect(corner).toMatchObject({ converged: true, parameters: { a: 5, b: 5 }, degreesOfFreedom: 4 });
  });
});

test("weighted lines agree with the closed form", () => {
  const row = fc.record({ y: fc.integer({ min: -99, max: 99 }), w: fc.integer({ min: 1, max: 9 }) });
  fc.assert(
    fc.property(fc.array(row, { minLength: 3, maxLength: 600, size: "max" }), (rows) => {
      const data = rows.map((entry, x) => ({ ...entry, x }));
      const sum = (term) => data.reduce((total, entry) => total + entry.w * term(entry), 0);
      const [centre, level] = [sum(({ x }) => x), sum(({ y }) => y)].map((total) => total / sum(() => 1));
      const spread = sum(({ x }) => (x - centre) ** 2);
      const b = sum(({ x, y }) => (x - centre) * y) / spread;
      const variance = sum(({ x, y }) => (y - level - b * (x - centre)) ** 2) / (data.length - 2);
      const result = fit({ ...line, data, weights: "w" });
      expect(result.converged).toBe(true);
      expectClose(result, { parameters: { b }, standardErrors: { b: Math.sqrt(variance / spread) } }, 6);
    }),
    { numRuns: 40 },
  );
});

describe("parameters that the data cannot identify", () => {
  test.each([
    ["y ~ c + a * b * x", { a: 1, b: 1 }],
    ["y ~ c + a * b * x", { a: 0, b: 0 }],
    ["y ~ c + a * b * x", { a: 1e-4, b: 300 }],
    ["y ~ c + (a + b) * x", { a: 1, b: 1 }],
    [({ x }, { a, b, c }) => c + a * b * x, { a: 2, b: 1 }],
    [({ x }, { a, b, c }) => c + a * b * x, { a: 0, b: 0 }],
  ])("%s from %j are flagged, and the others keep their errors", (model, start) => {
    const result = fit({ ...line, model, start: { ...start, c: 0 } });
    expect(result.status).toBe("converged");
    expect(result.flags).toEqual({ a: "not-identifiable", b: "not-identifiable" });
    expect(result).toMatchObject({ standardErrors: { a: NaN, b: NaN }, degreesOfFreedom: 2 });
    expectClose(result, { residualSumOfSquares: 0.7, standardErrors: { c: Math.sqrt(0.245) } });
  });

  test("y ~ a * b * x", () => {
    const { parameters, flags, converged } = fit({ ...line, model: "y ~ a * b * x", start: { a: 1, b: 1 } });
    expect([converged, flags]).toEqual([true, { a: "not-identifiable", b: "not-identifiable" }]);
    expectClose(parameters.a * parameters.b, 18 / 14);
  });

  test("with too few rows there is a fit, but no error", () => {
    expect(fit({ ...line, data: { x: [1, 2], y: [3, 5] } })).toMatchObject({
      converged: true,
      standardErrors: { a: NaN },
    });
    expect(Object.keys(fit({ ...line, data: { x: [1], y: [3] } }).flags)).toEqual(["a", "b"]);
  });
});

describe("hard problems", () => {
  test.each([
    ["formula", "y ~ exp(-a * x) + exp(-b * x)"],
    ["function", ({ x }, { a, b }) => Math.exp(-a * x) + Math.exp(-b * x)],
  ])("a symmetric start of a %s leads to a saddle, which is escaped", (_, model) => {
    const data = sample(
      30,
      (i) => i / 5,
      (x) => Math.exp(-0.5 * x) + Math.exp(-3 * x),
    );
    const result = fit({ model, data, start: { a: 1, b: 1 } });
    expect(result.converged).toBe(true);
    expectClose(Object.values(result.parameters).sort(), [0.5, 3]);
  });

  test("the condition number is not squared", () => {
    const data = sample(
      21,
      (i) => 1e4 + i,
      (x) => (x - 1e4) ** 2,
    );
    const far = sample(
      21,
      (i) => 1e5 + i,
      (x) => (x - 1e5) ** 2,
    );
    for (const [points, centre] of [
      [data, 1e4],
      [far, 1e5],
    ]) {
      const result = fit({ model: "y ~ a + b * x + c * x^2", data: points, start: { a: 1, b: 1, c: 2 } });
      expect([result.converged, result.flags]).toEqual([true, {}]);
      expectClose(result.parameters.a / centre ** 2, 1, 6);
    }
  });

  test.each([
    ["formula", "y ~ h * exp(-((x - t) / w)^2)"],
    ["function", ({ x }, { h, t, w }) => h * Math.exp(-(((x - t) / w) ** 2))],
  ])("a narrow peak far from zero, as a %s", (_, model) => {
    const data = sample(
      41,
      (i) => 1.7e9 + i,
      (x) => 3 * Math.exp(-(((x - 1.7e9 - 20) / 4) ** 2)),
    );
    const result = fit({ model, data, start: { h: 2, t: 1.7e9 + 18, w: 5 } });
    expect(result.converged).toBe(true);
    expectClose(result.parameters, { h: 3, t: 1.7e9 + 20, w: 4 }, 5);
  });

  test.each([1e-12, 1, 1e12])("the units of the response (%d) do not matter", (unit) => {
    const data = sample(
      20,
      (i) => i,
      (x, i) => unit * (5 * Math.exp(-0.3 * x) + scatter(i) / 10),
    );
    const plain = fit({ model: `y / ${unit} ~ a * exp(-b * x)`, data, start: { a: 1, b: 1 } });
    const result = fit({ model: "y ~ a * exp(-b * x)", data, start: { a: unit, b: 1 } });
    expect(result.converged).toBe(true);
    expectClose([result.parameters.a / unit, result.standardErrors.b], [plain.parameters.a, plain.standardErrors.b]);
  });

  test.each([
    ["y ~ a * exp(-b * (x + 1))", { a: 1, b: 1000 }],
    ["y ~ c + a * exp(-b * (x + 1))", { c: 0, a: 1, b: 100 }],
    ["y ~ a * b * c * x", { a: 0, b: 0, c: 0 }],
  ])("%s from %j starts on a plateau, and leaves it", (model, start) => {
    const result = fit({ ...line, model, start });
    expect(result.converged).toBe(true);
    expectClose(result.residualSumOfSquares, fit({ model, data: line.data }).residualSumOfSquares);
  });

  test("a parameter that runs away is flagged and named, and the others keep their errors", () => {
    const result = fit({ ...line, model: "y ~ a - exp(b) * x" });
    expect(result).toMatchObject({ status: "stalled", flags: { b: "infinite" }, standardErrors: { b: NaN } });
    expect(result.message).toMatch(/plateau as "b" runs away/);
    expect([result.standardErrors.a, result.derive("a + b").standardError].map(Number.isNaN)).toEqual([false, true]);
  });

  test.each(["y ~ a + b * (x > k)", ({ x }, { a, b, k }) => a + b * (x > k)])("in %s, k gets no error", (model) => {
    const data = { x: [1, 2, 3, 4, 5, 6, 7, 8], y: [1, 1.1, 0.9, 1, 1, 4, 4.1, 3.9] };
    for (const k of [2.5, 5, 5.5]) {
      const result = fit({ model, data, start: { a: 0, b: 1, k } });
      expect([result.standardErrors.k, result.derive("2 * k").standardError]).toEqual([NaN, NaN]);
    }
  });

  test("growth on calendar years is solved, or refused with its cause, and soon", () => {
    const year = [2015, 2016, 2017, 2018, 2019, 2020];
    const options = { model: "y ~ a * exp(b * year)", start: { a: 1, b: 0 }, trace: true };
    const data = { year, y: [20, 22, 25, 27, 31, 34] };
    const slow = fit({ ...options, data });
    expectClose(slow.parameters.b, fit({ model: "y ~ a * exp(b * (year - 2015))", data }).parameters.b);
    expect(slow.trace.map(({ iteration }) => iteration)).toEqual([...Array(slow.iterations + 1).keys()]);
    const fast = fit({ ...options, data: { year, y: [2, 3, 6, 7, 12, 21] } });
    expect(fast).toMatchObject({ converged: false, message: expect.stringMatching(/"a" has reached .* subtract/) });
    expect(Math.max(slow.iterations, fast.iterations)).toBeLessThan(300);
  });

  test.each([
    [{ model: "y ~ a + b * (x == 9)" }, { b: "not-identifiable" }],
    [
      { model: "y ~ 3 + a * exp(b * x)", start: { a: 1, b: -1 }, lower: { a: 0 }, upper: { b: 0 } },
      { a: "at-lower-bound" },
    ],
  ])("in %j a parameter without effect is only flagged", (options, flags) => {
    expect(fit({ ...line, ...options })).toMatchObject({ converged: true, flags });
  });

  test("a large constant in the response does not stall the fit", () => {
    const plain = fit({ ...line, model: "y ~ a * exp(b * x)" });
    const result = fit({ ...line, model: "y + 1e9 ~ 1e9 + a * exp(b * x)" });
    expect(result.converged).toBe(true);
    expectClose(result.parameters, plain.parameters, 5);
  });

  test("a fit can end on, and start from, a bound where the slope is infinite", () => {
    const ending = fit({ ...line, model: "-y ~ a + sqrt(b) * x", start: { a: 1, b: 1 }, lower: { b: 0 } });
    expect([ending.status, ending.flags]).toEqual(["converged", { b: "at-lower-bound" }]);
    expectClose(ending.parameters, { a: -2.25, b: 0 });
    const leaving = fit({ ...line, model: "y ~ a + sqrt(b) * x", lower: { b: 0 } });
    expect(leaving.status).toBe("converged");
    expectClose(leaving.parameters, { a: 0.9, b: 0.81 });
  });

  test("a dose of zero does not spoil the derivatives", () => {
    const data = sample(
      8,
      (i) => i,
      (x) => 10 / (1 + (x / 3) ** 1.5),
    );
    const result = fit({ model: "y ~ top / (1 + (x / ec50)^hill)", data, start: { top: 8, ec50: 1, hill: 1 } });
    expectClose(result.parameters, { top: 10, ec50: 3, hill: 1.5 });
  });

  test("large residuals still converge quickly", () => {
    // Brown and Dennis: problem 16 of Moré, Garbow and Hillstrom (1981).
    const model = "0 ~ (a + t * b - exp(t))^2 + (c + d * sin(t) - cos(t))^2";
    const result = fit({
      model,
      data: { t: sample(20, (i) => (i + 1) / 5, Number).x },
      start: { a: 25, b: 5, c: -5, d: -1 },
    });
    expect(result.converged).toBe(true);
    expectClose(result.residualSumOfSquares, 85822.2, 1);
    expect(result.iterations).toBeLessThan(50);
  });
});

describe("robust losses", () => {
  const data = sample(
    60,
    (i) => i / 6,
    (x, i) => 1 + 2 * x + scatter(i) + (i % 10 === 9 ? 100 : 0),
  );
  const influences = {
    huber: (z) => Math.max(-1, Math.min(1, z)),
    "soft-l1": (z) => z / Math.hypot(1, z),
    cauchy: (z) => z / (1 + z * z),
  };

  test.each(Object.keys(influences))("%s solves its estimating equations, and resists outliers", (loss) => {
    const result = fit({ ...line, data, loss, lossScale: 0.3 });
    expect(result).toMatchObject({ converged: true, logLikelihood: NaN });
    const moment = (power) =>
      result.residuals.reduce((sum, r, i) => sum + influences[loss](r / 0.3) * data.x[i] ** power, 0);
    expectClose([moment(0), moment(1)], [0, 0], 4);
    expect(Math.abs(result.parameters.b - 2)).toBeLessThan(3 * result.standardErrors.b);
    expect(result.standardErrors.b).toBeLessThan(0.03);
  });

  test("with a scale beyond every residual, Huber's is least squares", () => {
    const { parameters, standardErrors } = fit({ ...line, data });
    expectClose(fit({ ...line, data, loss: "huber", lossScale: 1e3 }), { parameters, standardErrors });
  });
});

describe("leastSquares", () => {
  test.each([1e-11, 1e-100, 0, 1e9])("x − 7 from %d", (start) => {
    const result = leastSquares({ residuals: ([x]) => [x - 7], start: [start] });
    expect(result.converged).toBe(true);
    expectClose(result.parameters, [7], 12);
    expectClose(fit({ model: "7 ~ x", data: {}, start: { x: start } }).parameters.x, 7, 12);
  });

  const { x, y } = line.data;
  const buffer = new Float64Array(4);
  const residuals = ({ a, b }) =>
    Object.assign(
      buffer,
      x.map((value, i) => a + b * value - y[i]),
    );

  test.each([
    ["no", undefined],
    ["a nested", () => x.map((value) => [1, value])],
    ["a flat", () => x.flatMap((value) => [1, value])],
  ])("with %s Jacobian", (_, jacobian) => {
    const result = leastSquares({ residuals, jacobian, start: line.start, standardized: true });
    expectClose(result, {
      residuals: [-0.1, -0.2, 0.7, -0.4],
      covariance: [
        [0.7, -0.3],
        [-0.3, 0.2],
      ],
    });
    expectClose(leastSquares({ residuals, jacobian, start: line.start, fixed: { a: 0 } }).parameters.b, 18 / 14);
  });

  test("a wrong Jacobian does not converge", () => {
    const result = leastSquares({ residuals, jacobian: () => x.map((value) => [-1, -value]), start: line.start });
    expect(result.converged).toBe(false);
  });

  test("no call leaves the bounds", () => {
    const calls = [];
    const watched = ([a, b]) => [calls.push([a, b]) && (1 - a) ** 1.5 + 2 - a, b - 0.5, a * b - 0.5];
    const result = leastSquares({ residuals: watched, start: [-3, 0], lower: 0, upper: [1, 2] });
    expect(result.converged).toBe(true);
    expectClose(result.parameters, [1, 0.5]);
    expect(calls.filter(([a, b]) => !(a >= 0 && a <= 1 && b >= 0 && b <= 2))).toEqual([]);
  });

  test("bad answers name the callback", () => {
    expect(() => leastSquares({ residuals: () => 3, start: [1] })).toThrow(/residuals must give an array/);
    expect(() => leastSquares({ residuals: ([a]) => (a === 1 ? [a] : [a, a]), start: [1] })).toThrow(
      /of 1 numbers, not 2/,
    );
    expect(() => leastSquares({ residuals, jacobian: () => [[1, 2]], start: line.start })).toThrow(
      /jacobian must give 4 rows/,
    );
    expect(() => leastSquares({ residuals: (p) => [p.rte], start: { rate: 1 } })).toThrow(/"rte".*"rate"/);
  });
});

test("the summary is a table that explains its flags", () => {
  expect(
    fit({ ...line, lower: { a: 1 }, start: { a: 1, b: 1 } })
      .summary()
      .split("\n")
      .slice(2, 7),
  ).toEqual([
    "   estimate  std. error      2.5%    97.5%",
    "a   1.00000           -         -        -  at lower bound",
    "b  0.857143      0.1304  0.442120  1.27217",
    "",
    "Residual standard error 0.4880 on 3 degrees of freedom.",
  ]);
  expect(fit({ ...line, maxIterations: 0 }).summary()).toMatch(/^Not converged \(max-iterations\)/);
});
