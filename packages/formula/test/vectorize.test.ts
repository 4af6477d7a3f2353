// A table of many rows is compiled to WebAssembly, and must give what the table of operations gives.
import { arityOf, evaluate } from "@arcopt/core/operations";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { compiler, MANY_ROWS } from "../src/evaluation/program.js";
import { VECTOR_FORMS } from "../src/evaluation/vector-math.js";
import { formula, parseFormula } from "../src/index.js";
import { newGraph } from "../src/language/steps.js";

const ROWS = MANY_ROWS + 1;
const EDGES = [0, -0, 1, -1, 2, 0.5, Math.PI, Math.SQRT1_2, 5e-324, 1e308, 709.7, -720, -800, Infinity, -Infinity, NaN];

/** Every combination of the edges, and then numbers of every size. */
function column(place) {
  const random = fc.sample(fc.noBias(fc.integer({ min: 1, max: 2 ** 30 })), { numRuns: ROWS, seed: place + 1 });
  return Float64Array.from(random, (whole, row) => {
    if (row < EDGES.length ** 3) return EDGES[Math.floor(row / EDGES.length ** place) % EDGES.length];
    const u = whole / 2 ** 29 - 1;
    return [u, 1 + u / 2, 20 * u, 760 * u, 2e5 * u, 10 ** (300 * u), 1 + 1e-9 * u][whole % 7];
  });
}
const columns = [0, 1, 2].map(column);

afterEach(() => vi.unstubAllGlobals());

test.each(Object.keys(VECTOR_FORMS))("%s is right to a few units in the last place", (operation) => {
  const graph = newGraph();
  const operands = columns.slice(0, arityOf(operation));
  const node = graph.apply(operation, ...operands.map((values) => graph.column(values)));
  const wrong = [];
  compiler(ROWS)([node])([], ([block], first, count) => {
    for (let i = 0; i < count; i++) {
      const at = operands.map((values) => values[first + i]);
      const expected = evaluate(operation, ...at);
      const units = 2 + (operation === "pow" ? Math.abs(at[1]) : 0);
      const isClose = Math.abs(block[i] - expected) <= units * Number.EPSILON * Math.abs(expected);
      if (!(Number.isFinite(expected) ? isClose : Object.is(block[i], expected)) && block[i] !== expected)
        wrong.push([at, block[i], expected]);
    }
  });
  expect(wrong.slice(0, 3)).toEqual([]);
});

// It mixes operations with and without a vector form, has unusual rows, and needs more than one loop.
const TEXT = "a * (t / b)^c + lgamma(t + a) * sin(b * t) + ifelse(t > 1, log(t - 1) * c, tanh(a)) + dpois(3, a + t)";
const X = [1.5, 2, 0.7];
const t = Float64Array.from({ length: ROWS }, (_, i) => (i % 50) / 7);

function expectRowsRight(parse) {
  const single = formula(TEXT, { variables: ["a", "b", "c", "t"] });
  const expected = [...t.subarray(0, 50)].map((at) => {
    const hessian = single.hessian([...X, at]);
    return [
      single.f([...X, at]),
      ...single.gradient([...X, at]).slice(0, 3),
      ...[0, 4, 5, 8, 9, 10].map((k) => hessian[k]),
    ];
  });
  let [worst, seen] = [0, 0];
  const table = parse(TEXT).expression.bind(["a", "b", "c"], new Map([["t", t]]), ROWS);
  table.scan(X, 2, (blocks, first, count) => {
    for (let i = 0; i < count; i++, seen++) {
      for (const [k, value] of expected[(first + i) % 50].entries())
        worst = Math.max(worst, Math.abs(blocks[k][i] - value));
    }
  });
  expect(seen).toBe(ROWS);
  expect(worst).toBeLessThan(1e-12);
}

test("a long table runs in WebAssembly, and each row is as the formula of that row", () => {
  const { Module, Memory, Instance } = WebAssembly;
  const made = [];
  class Counted extends Instance {
    constructor(...args) {
      super(...args);
      made.push(this);
    }
  }
  vi.stubGlobal("WebAssembly", { Module, Memory, Instance: Counted });
  expectRowsRight(parseFormula);
  expect(made.length).toBeGreaterThan(0);
});

test("where WebAssembly is forbidden, it is tried once, and the interpreter takes over", async () => {
  let attempts = 0;
  class Module {
    constructor() {
      attempts++;
      throw new EvalError("Refused by the content security policy");
    }
  }
  vi.stubGlobal("WebAssembly", { Module });
  vi.resetModules();
  const fresh = await import("../src/index.js");
  expectRowsRight(fresh.parseFormula);
  expectRowsRight(fresh.parseFormula);
  expect(attempts).toBe(1);
});

test.each([3, 700, 10_240, 10_241, 16_900])("sums over %d rows are those of the scanned rows", (rows) => {
  const at = new Float64Array(rows).map((_, i) => (i % 50) / 7);
  const [response, factors] = [at.map(Math.cos), at.map((_, i) => i % 3)];
  const categories = new Map([["g", { levels: ["u", "v"], codes: at.map((_, i) => i % 2) }]]);
  const { expression } = parseFormula("a[g] * (t / b)^c + a[g]^2 + 3 * b");
  const table = expression.bind(["a[u]", "b", "c", "a[v]"], new Map([["t", at]]), rows, categories);
  const x = [...X, -1];
  const [plain, weighted, cross] = [21, 16, 25].map((size) => new Array(size).fill(0));
  table.scan(x, 2, (blocks, first, count) => {
    for (let i = 0; i < count; i++) {
      const [value, ...rest] = blocks.map((block) => block[i]);
      const second = (j, k) => (j < k ? second(k, j) : rest[4 + (j * (j + 1)) / 2 + k]);
      const hessian = weighted.map((_, k) => second(k >> 2, k % 4));
      const row = [...rest.slice(0, 4), value - response[first + i]].map((entry) => entry * factors[first + i]);
      for (const [k, entry] of [value, ...rest.slice(0, 4), ...hessian].entries()) plain[k] += entry;
      for (const [k, entry] of hessian.entries()) weighted[k] += factors[first + i] * entry;
      for (const k of cross.keys()) cross[k] += row[k % 5] * row[Math.floor(k / 5)];
    }
  });
  const near = (values) => values.map((value) => expect.closeTo(value, 6));
  expect([table.f(x), ...table.gradient(x), ...table.hessian(x)]).toEqual(near(plain));
  expect([...table.weightedHessian(x, factors)]).toEqual(near(weighted));
  expect([...table.crossProducts(x, response, factors)]).toEqual(near(cross));
  expect(table.sumOfSquares(x, response, factors)).toBeCloseTo(cross[24], 6);
});
