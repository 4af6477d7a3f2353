// Jacobians, the three forms of the Hessian, and functions of one row.
import { evaluate, OPERATIONS, partial } from "@arcopt/core/operations";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { differentiate } from "../src/index.js";
import { byDifferences, expectClose, marked, plain } from "./support.js";

function denseOf({ rows, columns, values }, n) {
  const dense = new Float64Array(n * n);
  for (const [k, value] of values.entries()) {
    expect(columns[k]).toBeLessThanOrEqual(rows[k]);
    dense[rows[k] * n + columns[k]] += value;
    if (rows[k] !== columns[k]) dense[columns[k] * n + rows[k]] += value;
  }
  return dense;
}

const pointOf = (n) => Float64Array.from({ length: n }, (_, j) => 1 + 0.5 * Math.sin(j + 1));

test("the operations that have loops of their own agree with the shared table", () => {
  const written = { add: "a + b", subtract: "a - b", multiply: "a * b", divide: "a / b", negate: "-a" };
  for (const name of ["exp", "log", "sqrt", "abs", "max", "min"]) written[name] = `Math.${name}(a, b)`;
  for (const [name, expression] of Object.entries(written)) {
    const x = [0.7, 1.9].slice(0, OPERATIONS[name].length);
    const expected = x.map((_, k) => partial(evaluate, name, x, k, evaluate(name, ...x)));
    expectClose(differentiate(plain(`const f = ([a, b]) => ${expression};`)).gradient(x), expected);
  }
});

test("the dense Hessian, the sparse one and the products are one matrix, whatever the sparsity", () => {
  const term = fc.array(fc.nat(29), { minLength: 1, maxLength: 4 });
  const property = fc.property(fc.array(term, { maxLength: 40 }), (terms) => {
    const f = (x) =>
      terms.reduce((sum, [i, j = i, k = j, l = k]) => sum + Math.sin(x[i] * x[j] - x[k]) / x[l] ** 1.5, x[0]);
    const [differentiated, x, n] = [differentiate(f, { scope: { terms } }), pointOf(30), 30];
    const unit = (j) => x.map((_, k) => Number(k === j));
    const columns = [...x.keys()].flatMap((j) => [...differentiated.hessianProduct(x, unit(j))]);
    const sparse = differentiated.sparseHessian(x);
    expectClose(differentiated.hessian(x), columns);
    expectClose(denseOf(sparse, n), columns);
    const pairs = terms.flatMap((indices) =>
      indices.flatMap((i) => indices.map((j) => Math.max(i, j) * n + Math.min(i, j))),
    );
    expect(sparse.values).toHaveLength(new Set(pairs).size);
  });
  fc.assert(property, { numRuns: 25 });
});

describe("the cheapest form of curvature", () => {
  const chain = (x) => x.reduce((sum, v, i) => sum + (v - x.at(i - 1) ** 2) ** 2 + Math.exp(v * x[0]), 0);
  const pairs = (x) => x.reduce((sum, u) => x.reduce((inner, v) => inner + (u - v) ** 4, sum), 0);
  const coupled = (x) => x.reduce((sum, v) => sum + v * v) ** 2;
  test.each([
    ["few variables", chain, 50, "hessian"],
    ["a chain with one variable in every term", chain, 5000, "sparseHessian"],
    ["terms for all pairs", pairs, 310, "hessian"],
    ["one term of all the variables", coupled, 5000, "hessianProduct"],
    ["a function that throws", () => [].reduce(Math.max), 500, "hessianProduct"],
  ])("for %s", (_, f, n, form) => {
    expect(differentiate(f).differentiation.cheapestCurvature(pointOf(n))).toBe(form);
  });

  test("is not the only one that works, until a dense matrix is too large to list", () => {
    const differentiated = differentiate((x) => x.reduce((sum, v) => sum + v) ** 2);
    expect(new Set(differentiated.sparseHessian(pointOf(1100)).values)).toEqual(new Set([2]));
    expect(() => differentiated.sparseHessian(pointOf(5000))).toThrow(/too dense to list/);
  });
});

describe("a function of several values", () => {
  test("has a Jacobian, whether it is tall or wide", () => {
    expectClose(differentiate(([a, b]) => [a * b, 3, b, a / b]).jacobian([3, 2]), [2, 3, 0, 0, 0, 1, 0.5, -0.75]);
    expectClose(differentiate(([a, b, c]) => Float64Array.of(a * b, c * c)).jacobian([3, 2, 5]), [2, 3, 0, 0, 0, 10]);
  });

  test("has the Hessian of a weighted sum, in which a weight of zero hides a value that is not finite", () => {
    const vector = differentiate(([a, b]) => [a * b, Math.sqrt(-a), b ** 3]).differentiation.ofVector();
    const x = Float64Array.of(3, 2);
    expect([...vector.jacobian(x)]).toEqual([2, 3, NaN, NaN, 0, 12]);
    expectClose(vector.hessian(x, [2, 0, 0.5]), [0, 2, 2, 6]);
    expect(vector.hessian(x, [1, 1, 1]).every(Number.isNaN)).toBe(true);
  });
});

describe.each([
  ["a short table, which is replayed", 1],
  ["a long table, which is compiled", 16],
])("a function of one row of %s,", (_, repeats) => {
  const period = 420;
  const rows = repeats * period;
  const columns = new Map([
    ["t", Float64Array.from({ length: rows }, (_, i) => (i % period) / 100)],
    ["count", Float64Array.from({ length: rows }, (_, i) => i % 70)],
    ["group", Array.from({ length: rows }, (_, i) => (i % 3 ? "treated" : "control"))],
  ]);
  const parametersOf = ([a, b]) => ({ a, b });
  const outside = plain("const k = 2, f = { double: (v) => k * v };");

  test.each([
    ["arithmetic", "a * Math.exp(-b * t)"],
    ["a power and a root of zero", "(t / a) ** b + Math.sqrt(a * t)"],
    ["a branch on the data and on a parameter", "t === 0 ? a : t < b ? a * a * t : a * b"],
    ["a label, on which two paths have one value", 'group === "control" ? a * (b - 1.205) : b * (b - 1.205)'],
    [
      "a kink, and rounding",
      "Math.abs((b - 1.205) * t) ** 2 + Math.abs(a - t - 0.005) * Math.floor(t) + Math.hypot(a, b, t) + (a * t) % 9",
    ],
    ["an index", "[a, b, a * b][count % 3] ** 2"],
    ["more paths than are kept", "{ let s = a; for (let k = 0; k < count; k++) s += Math.log(b + k); return s * a; }"],
    ["code that is not transformed, on the data alone", "a * b * double(t) + (new Map([[1, a * a]]).get(count) ?? 0)"],
  ])("may use %s", (_, body) => {
    const f = marked(`const f = ({ t, count, group }, { a, b }) => ${body};`, outside);
    const derivatives = differentiate(f).differentiation.ofRows({ rows, columns, parametersOf });
    const table = Array.from({ length: period }, (_, i) =>
      Object.fromEntries([...columns].map(([name, all]) => [name, all[i]])),
    );
    const weights = Float64Array.from({ length: rows }, (_, i) => i % 4);
    for (const x of [Float64Array.of(0.7, 1.205), Float64Array.of(1.1, 0.605)]) {
      const total = (at) => repeats * table.reduce((sum, row, i) => sum + weights[i] * f(row, parametersOf(at)), 0);
      const sums = [0, 0, 0];
      derivatives.scan(x, 1, (blocks, first, count) => {
        for (const k of sums.keys()) for (let i = 0; i < count; i++) sums[k] += weights[first + i] * blocks[k][i];
      });
      const { gradient, hessian } = byDifferences(total, x, 5e-4);
      expectClose(sums, [total(x), ...gradient], 1e-9);
      expectClose(derivatives.weightedHessian(x, weights), hessian, 1e-6);
    }
  });

  test("may look a number of the row up, even where a parameter of zero hides what it finds", () => {
    const f = marked("const chosen = new Set([5]), f = ({ count }, { a }) => (chosen.has(count) ? a : 0);");
    let sum = 0;
    const derivatives = differentiate(f).differentiation.ofRows({ rows, columns, parametersOf });
    derivatives.scan(Float64Array.of(0, 0), 1, ([, byA], _first, count) => {
      for (const slope of byA.subarray(0, count)) sum += slope;
    });
    expect(sum).toBe(rows / 70);
  });

  test("must not pass a parameter to code that is not transformed", () => {
    const f = marked("const f = ({ t }, { a }) => double(a * t);", outside);
    const derivatives = differentiate(f).differentiation.ofRows({ rows, columns, parametersOf });
    expect(() => derivatives.scan(Float64Array.of(1, 1), 1, () => {})).toThrow(/`double\(a \* t\)` at model.js:1/);
  });
});
