import fc from "fast-check";
import { expect, test } from "vitest";
import { formula, parseFormula } from "../src/index.js";
import { DEFINITIONS } from "../src/language/functions.js";
import { disagreement } from "./differences.js";

// The distributions, which have flags, are tested by themselves.
const calls = [...DEFINITIONS]
  .filter(([, { flags }]) => !flags)
  .map(([name, { least, most }]) => ({
    name,
    counts: [least, Math.min(most, 3)],
    write: (args) => (/^[a-z]/.test(name) ? `${name}(${args})` : name === "0-" ? `(-${args})` : `(${args.join(name)})`),
  }));

test.each(calls)("the derivatives of $name agree with differences", ({ name, counts, write }) => {
  for (const count of counts) {
    const objective = formula(write(["x", "y", "z"].slice(0, count)));
    expect(disagreement(objective, [/cosh|choose/.test(name) ? 1.3 : 0.3, 0.7, 1.9].slice(0, count))).toBeLessThan(
      1e-8,
    );
  }
});

test("random formulas agree with differences, and their Hessian with its products", () => {
  const variables = ["x", "y", "z"];
  const arithmetic = calls.filter(({ name }) => "+-*/".includes(name));
  // To differences, a staircase with fine steps looks like a slope.
  const smooth = calls.filter(({ name }) => !/round|rint|floor|ceil|trunc/.test(name));
  const text = (depth) =>
    depth === 0
      ? fc.constantFrom(...variables, ...variables, "0.5", "2", "3")
      : fc
          .tuple(fc.constantFrom(...(depth % 2 ? arithmetic : smooth)), ...[0, 1, 2].map(() => text(depth - 1)))
          .map(([{ counts, write }, ...args]) => write(args.slice(0, counts[1])));
  // The offsets keep the points off the kinks, where differences mean nothing.
  const offsets = [Math.PI, Math.E, Math.SQRT2];
  const point = fc.tuple(...offsets.map((offset) => fc.integer({ min: -9, max: 20 }).map((k) => (k + offset) / 11)));
  fc.assert(
    fc.property(fc.oneof(text(3), text(4)), point, point, (source, x, v) => {
      const objective = formula(source, { variables });
      const worst = disagreement(objective, x);
      fc.pre(worst !== undefined);
      expect(worst).toBeLessThan(1e-6);
      const hessian = objective.hessian(x);
      objective.hessianProduct(x, v).forEach((entry, i) => {
        const terms = v.map((component, j) => hessian[3 * i + j] * component);
        expect(Math.abs(entry - terms[0] - terms[1] - terms[2])).toBeLessThan(1e-8 * Math.hypot(1, ...terms));
      });
    }),
    { numRuns: 1000 },
  );
});

test.each([
  ["x^2", 0, 0, 2],
  ["x^2", -3, -6, 2],
  ["x^1", 0, 1, 0],
  ["x^0", 0, 0, 0],
  ["x^5", -1, 5, -20],
  ["x^(1 + 1)", -1, -2, 2],
  ["0^x", 2, 0, 0],
  ["abs(x)", 0, 1, 0],
  ["1 / (1 + exp(x))", 800, 0, 0],
  ["ifelse(x > 0, log(x), x^2)", -1, -2, 2],
])("%s at %d has the derivatives %d and %d", (text, x, first, second) => {
  const objective = formula(text);
  expect([objective.gradient([x])[0], objective.hessian([x])[0]]).toEqual([first, second]);
});

test("outside the domain the value is NaN", () => {
  for (const text of [
    "log(x)",
    "x^0.5",
    "dnorm(0, 0, x)",
    "pnorm(1, 0, x)",
    "0 * log(x)",
    "ifelse(log(x) > 0, 0, 0)",
  ]) {
    expect(formula(text).f([-1]), text).toBeNaN();
  }
});

test.each([
  "y * log(m)",
  "log(m) * y / 2",
  "2 * y * (log(m) - 1)",
  "-y * log10(m^2)",
  "y * log1p(m - 1)",
  "y * log(y / (m + 1))",
  "y * dlnorm(m, log = TRUE)",
])("%s is 0 with its derivatives where y and m are 0", (text) => {
  const term = parseFormula(text).expression.bind(["m"], new Map([["y", Float64Array.of(0)]]), 1);
  expect([term.f([0]), term.gradient([0])[0], term.hessian([0])[0]]).toEqual([0, 0, 0]);
});

test("zero times an infinity that is no logarithm stays NaN", () => {
  expect(formula("x * (1 / x)").f([0])).toBeNaN();
});

test("the Hessian of many variables is right", () => {
  const n = 300;
  const objective = formula(Array.from({ length: n - 1 }, (_, i) => `x${i}^2 * x${i + 1}`).join(" + "));
  const x = Array.from({ length: n }, (_, i) => i + 1);
  const entry = (i, j) => (i === j && i < n - 1 ? 2 * x[i + 1] : Math.abs(i - j) === 1 ? 2 * x[Math.min(i, j)] : 0);
  expect(objective.hessian(x)).toEqual(Float64Array.from({ length: n * n }, (_, k) => entry(Math.floor(k / n), k % n)));
});

test("over a table, each row is as the formula of that row, and the objective is their sum", () => {
  const text = "a * (t / b)^c + lgamma(t + 1) * a + b * b + k";
  const single = formula(text, { variables: ["a", "b", "c", "t", "k"] });
  for (const rows of [1, 2, 256, 700]) {
    const t = Float64Array.from({ length: rows }, (_, i) => i / 100);
    const table = parseFormula(text).expression.bind(["a", "b", "c"], new Map(Object.entries({ t, k: 4 })), rows);
    const x = [1.5, 2, 0.7];
    const sums = new Array(10).fill(0);
    table.scan(x, 2, (blocks, first, count) => {
      for (let i = 0; i < count; i++) {
        const point = [...x, t[first + i], 4];
        const hessian = single.hessian(point);
        const row = [
          single.f(point),
          ...single.gradient(point).slice(0, 3),
          ...[0, 5, 6, 10, 11, 12].map((k) => hessian[k]),
        ];
        row.forEach((entry, k) => {
          expect(blocks[k][i]).toBeCloseTo(entry, 11);
          sums[k] += entry;
        });
      }
    });
    expect(table.f(x)).toBeCloseTo(sums[0], 9);
    expect(table.gradient(x)[2]).toBeCloseTo(sums[3], 9);
    expect(table.hessian(x)[5]).toBeCloseTo(sums[8], 9);
  }
});
