import fc from "fast-check";
import { expect, test } from "vitest";
import { formula, parseFormula } from "../src/index.js";

const levels = ["u", "v", "w w"];
const close = (actual, expected) => {
  expect(actual.length).toBe(expected.length);
  for (const [k, value] of [...expected].entries()) expect(actual[k]).toBeCloseTo(value, 9);
};

test("lookups give what the formula of each row gives when it is written out", () => {
  const text = (g, h) => `exp(a[${g}] * k) * a[${h}] + b[${g}]^2 * a[${g}] + k^3`;
  const variables = ["a[u]", "k", "a[w w]", "b[u]", "b[v]", "b[w w]"];
  const n = variables.length;
  const code = fc.integer({ min: 0, max: 2 });
  const table = fc.array(fc.tuple(code, code, code), { minLength: 1, maxLength: 300, size: "max" });
  const [x, v] = [
    [0.3, -0.7, 1.1, 0.5, 2, -1],
    [1, 2, 3, -4, 5, 6],
  ];
  fc.assert(
    fc.property(table, (rows) => {
      const categories = new Map(["g", "h"].map((name, k) => [name, { levels, codes: rows.map((row) => row[k]) }]));
      const { expression } = parseFormula(text("g", "h"));
      const bound = expression.bind(variables, new Map([["a[v]", 0.9]]), rows.length, categories);
      const terms = rows.map(([g, h]) => text(levels[g], levels[h]).replaceAll("a[v]", "0.9"));
      const sum = formula(terms.join(" + "), { variables });
      close([bound.f(x), ...bound.gradient(x)], [sum.f(x), ...sum.gradient(x)]);
      close(bound.hessian(x), sum.hessian(x));
      close(bound.hessianProduct(x, v), sum.hessianProduct(x, v));
      const weighted = formula(terms.map((term, i) => `${rows[i][2]} * (${term})`).join(" + "), { variables });
      close(
        bound.weightedHessian(
          x,
          Float64Array.from(rows, (row) => row[2]),
        ),
        weighted.hessian(x),
      );

      const totals = new Array(1 + n + (n * (n + 1)) / 2).fill(0);
      bound.scan(x, 2, (blocks, _, count) => {
        for (const [k, block] of blocks.entries()) for (let i = 0; i < count; i++) totals[k] += block[i];
      });
      const triangle = sum.hessian(x).filter((_, k) => k % n <= Math.floor(k / n));
      close(totals, [sum.f(x), ...sum.gradient(x), ...triangle]);
    }),
    { numRuns: 15 },
  );
});

test("the number of slots does not grow with the number of levels", () => {
  const many = Array.from({ length: 1000 }, (_, k) => String(k));
  const categories = new Map([["g", { levels: many, codes: many.map(Number) }]]);
  const variables = [...many.map((level) => `a[${level}]`), "k"];
  const bound = parseFormula("k * a[g]^2").expression.bind(variables, new Map(), 1000, categories);
  expect(bound.slots).toEqual([1000, Int32Array.from(many)]);
  const hessian = bound.hessian(variables.map(() => 3));
  expect([hessian[0], hessian[1], hessian[1000], hessian.at(-1)]).toEqual([6, 0, 6, 0]);
});

test("a column is compared with a level, and a missing level gives NaN", () => {
  const { expression } = parseFormula(`a[g] + 10 * (g == "v") + 100 * ('u' != g)`);
  expect(expression).toMatchObject({ names: [], lookups: [{ name: "a", column: "g" }] });
  expect(expression.comparisons.map(({ level }) => level)).toEqual(["v", "u"]);
  const categories = new Map([["g", { levels: ["u", "v"], codes: [0, 1, -1] }]]);
  const seen = [];
  expression.bind(["a[u]", "a[v]"], new Map(), 3, categories).scan([1, 2], 0, ([block]) => seen.push(...block));
  expect(seen).toEqual([1, 112, NaN]);
  expect(() => expression.bind(["a[u]"], new Map(), 3, categories)).toThrow(/"a\[v\]" is not a variable/);
  expect(() => expression.bind([], new Map(), 3)).toThrow(/levels of column "g"/);
});

test("a scope spells the names, and an open one lets others through", () => {
  const scope = { names: ["dure\u0301e", "pi", "a[u]"], description: "known" };
  const { expression } = parseFormula("a[dur\u00e9e] * pi + TRUE", scope);
  expect(expression).toMatchObject({ names: ["pi"], lookups: [{ name: "a", column: "dure\u0301e" }] });
  expect(() => parseFormula("b[pi]", scope)).toThrow(/"b" is not known/);
  expect(() => parseFormula("a[g]", scope)).toThrow(/"g" is not known/);
  expect(parseFormula("b * dur\u00e9e", { ...scope, open: true }).expression.names).toEqual(["b", "dure\u0301e"]);
});

test("fold walks the primitive operations", () => {
  const written = parseFormula(`exp(-k * a[g]) + (g == "u")^0.5`).expression.fold({
    number: String,
    name: (name) => name,
    lookup: (name, column) => `${name}@${column}`,
    comparison: (column, level) => `${column}:${level}`,
    apply: (operation, operands) => `${operation}(${operands})`,
  });
  expect(written).toMatch(/^add\(exp\(multiply\(negate\(k\),a@g\)\),pow\(.*g:u.*,0.5\)\)$/);
});
