// Where a derivative could silently be wrong, it must be right or be refused.
import { describe, expect, test, vi } from "vitest";
import { differentiate } from "../src/index.js";
import { expectClose, expectDerivatives, marked, plain } from "./support.js";

const gradientOf = (script, x, outside) => differentiate(marked(script, outside)).gradient(x);

describe("a function that is not marked", () => {
  test("is refused at once if it uses a name that scope lacks, with both remedies", () => {
    const [data, weight] = [[1], 2];
    const attempt = () => differentiate((x) => weight * x[0] + data[0], { scope: { data } });
    expect(attempt).toThrow(/cannot see "weight".*scope: \{ data, weight \}.*"use derivatives"/);
  });

  test("is refused if a helper uses such a name", () => {
    const helper = plain("const k = 2, f = (v) => k * v;");
    const differentiated = differentiate((x) => helper(x[0]), { scope: { helper } });
    expect(() => differentiated.gradient([1])).toThrow(/`helper\(x\[0\]\)` in line 1.*cannot see "k"/);
  });

  test("is refused if its scope has gone stale", () => {
    let weight = 2;
    const differentiated = differentiate((x) => weight * x[0], { scope: { weight } });
    weight = 3;
    expect(() => differentiated.gradient([0])).toThrow(/entry of scope that is no longer/);
  });

  test.each([
    [() => differentiate(3), /first argument must be a function, not 3/],
    [() => differentiate(() => 1, { scop: {} }), /Did you mean "scope"/],
    [() => differentiate(() => 1, { scope: [] }), /scope must be an object such as/],
    [() => differentiate(() => {}).gradient([1]), /must give a number or an array of numbers, not undefined/],
    [() => differentiate(async () => 1).f([1]), /returned a promise/],
    [() => differentiate((x) => [x[0], x[0]]).gradient([1]), /gives 2\. For their derivatives, call jacobian/],
    [() => differentiate((x) => x[0]).gradient(1), /x must be an array of numbers/],
    [() => differentiate((x) => x[0]).hessianProduct([1], [1, 2]), /v must have 1 entries/],
  ])("names bad input: %#", (attempt, message) => expect(attempt).toThrow(message));
});

describe("a derivative that would be lost", () => {
  const outside = plain("const k = 2, f = { double: (v) => k * v, first: (o) => k * o.list[0], via: (g) => k * g() };");

  test.each([
    ["double(x[0])", /`double\(x\[0\]\)` at model.js:1 passes a number .* not transformed/],
    ["x.map(double)[0]", /`x.map\(double\)` at model.js:1 passes/],
    ["first({ list: x })", /`first\(\{ list: x \}\)` at model.js:1 passes/],
    ["via(() => x[0])", /`via\(\(\) => x\[0\]\)` at model.js:1 calls code that is not transformed/],
    ["x[1] * via(() => x[0] + 1)", /calls code that is not transformed/],
    ["{ try { return double(x[0]); } catch { return 0; } }", /passes a number/],
    ["{ const a = new Float32Array(1); a[0] = x[0]; return a[0]; }", /`a\[0\]` at model.js:1 puts .* Float32Array/],
    ["new Float32Array(x)[0]", /into a Float32Array/],
    ["Int32Array.from(x)[0]", /into a Int32Array/],
    ["new Float32Array(1).map(() => x[0])[0]", /into a Float32Array/],
    ["new Float32Array(1).fill(x[0])[0]", /into a Float32Array/],
    ["{ const a = new Float32Array(1); [a[0]] = x; return a[0]; }", /lost track/],
    ["+x[0].toFixed(2)", /`x\[0\].toFixed\(2\)` at model.js:1 rounds/],
    ["eval('x[0] * 2')", /lost track/],
  ])("in %s is an error that says where", (body, message) => {
    // At zero, a wrong recording often has the right value.
    for (const x of [
      [0, 0],
      [0.123, 1.5],
    ])
      expect(() => gradientOf(`const f = (x) => ${body};`, x, outside)).toThrow(message);
  });

  test("is no concern of code that sees only plain numbers", () => {
    expectClose(gradientOf("const f = (x) => double(3) * x[0];", [1], outside), [6]);
  });
});

describe("a function that changes", () => {
  test("is recorded again when its data do, even where its value stays the same", () => {
    const data = [1, 2];
    const differentiated = differentiate((x) => data[0] * x[0] + data[1] * x[1] ** 2, { scope: { data } });
    for (const x of [
      [0, 0],
      [0.123456, 0],
      [0.123456, 0.654321],
      [0.123456, 0.654321],
      [0, 0],
      [0, 0],
    ]) {
      data[1]++;
      expectClose(differentiated.hessian(x), [0, 0, 0, 2 * data[1]]);
      data[0]++;
      expectClose(differentiated.gradient(x), [data[0], 2 * data[1] * x[1]]);
    }
  });

  test.each([
    ["const f = (x) => x[0] + Math.random();"],
    ["let calls = 0; const f = (x) => x[0] * ++calls;"],
    ["let total = 0; const f = (x) => (total += x[0]);"],
  ])("between calls is refused: %s", (script) => {
    expect(() => gradientOf(script, [1])).toThrow(/changes between calls/);
  });

  test.each([
    ["of the last call", "let at, kept; const g = (v) => (v === at ? kept : ((at = v), (kept = v ** 3)));"],
    [
      "with a tolerance",
      "let at, kept; const g = (v) => (Math.abs(v - at) < 1e-9 ? kept : ((at = v), (kept = v ** 3)));",
    ],
    ["in a Map", "const m = new Map(); const g = (v) => m.get(v) ?? m.set(v, v ** 3).get(v);"],
    ["by text", "const m = {}; const g = (v) => (m[[v].join()] ??= v ** 3);"],
    ["by key", "const m = {}; const g = (v) => (m[v] ??= v ** 3);"],
  ])("may keep a cache %s", (_, cache) => {
    const differentiated = differentiate(marked(`${cache} const f = (x) => g(x[0]);`));
    for (const v of [2, 0.7, 2, 0.7]) {
      expect(differentiated.f([v])).toBe(v ** 3);
      expectClose(differentiated.gradient([v]), [3 * v * v]);
    }
  });

  test("may count its calls, and logs only true numbers", () => {
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    expectClose(gradientOf("let calls = 0; function f(x) { calls++; console.log(x[0]); return x[0] ** 2; }", [3]), [6]);
    expect(Math.max(...log.mock.calls.flat())).toBe(3);
    log.mockRestore();
  });
});

describe("at a special point", () => {
  test.each([
    ["a term that is skipped at zero", "(a !== 0 ? a * Math.exp(b) : 0) + (b && b * b)"],
    ["softplus", "Math.max(0, a - b) + Math.log1p(Math.exp(-Math.abs(a - b)))"],
    [
      "softplus by branches",
      "(a > 0 ? a : 0) + Math.log1p(Math.exp(b < 0 ? b : -b)) + Math.log1p(Math.exp(-Math.abs(a))) - Math.min(-b, 0)",
    ],
    ["two halves that are both left out", "(a > 0 ? a : 0) + (a < 0 ? a : 0) + b"],
    ["a sign", "Math.sign(a) * Math.abs(a) + Math.abs(b) ** 2"],
    [
      "the square of a length",
      "Math.exp(-(Math.hypot(a, b) ** 2)) + Math.sqrt(a * a + 2 * b * b) ** 2 + Math.hypot(a, b, a) ** 2",
    ],
    ["powers of zero", "a ** 1 + b ** 3 + a ** 0 + 0 ** (b + 2) + (0 / (a + 2)) ** (b + 0.5)"],
    ["the transform of Box and Cox", "(a === 0 ? Math.log(3) : (3 ** a - 1) / a) * (b + 1)"],
    ["a special case on a tiny interval", "(Math.abs(a) < 1e-8 ? Math.log(3) : (3 ** a - 1) / a) * (b + 1)"],
    ["a special case between two comparisons", "(a > -1e-6 && a < 1e-6 ? 1 : Math.log1p(a) / a) * (b + 1)"],
    ["sinc", "b + (a ? Math.sin(a) / a : 1)"],
  ])("%s has the derivatives of the smooth function", (_, expression) => {
    const f = plain(`const f = ([a, b]) => ${expression};`);
    expectDerivatives(differentiate(f), f, [0, 0]);
  });

  test("a weight of zero inside a logarithm has its one-sided derivative", () => {
    const differentiated = differentiate(([w]) => Math.log(Math.exp(Math.log(w) + 1) + 2));
    expectClose(differentiated.gradient([0]), [Math.E / 2], 1e-12);
  });

  test("a kink has the slope of the branch that is taken", () => {
    expectClose(differentiate(([a]) => (a >= 1 ? 2 * a : a + 1)).gradient([1]), [2]);
    expectClose(differentiate(([a]) => (a > 1 ? 2 * a : a + 1)).gradient([1]), [1]);
    expectClose(differentiate(([a]) => (a < 1 ? Infinity : a * a)).gradient([1]), [2]);
  });

  test("an infinite slope is infinite, and a value that is not finite has none", () => {
    expect([...differentiate(([a, b]) => Math.sqrt(a) + b).gradient([0, 1])]).toEqual([Infinity, 1]);
    expect([...differentiate(([a]) => (a < 0 ? Infinity : a)).gradient([-1])]).toEqual([NaN]);
  });

  test("a jump at one point is refused", () => {
    expect(() => gradientOf("const f = ([a]) => (a === 0 ? 5 : a);", [0])).toThrow(/`a === 0` at model.js:1 picks/);
  });
});

describe("a function that changes through its comparisons", () => {
  const bisect = (tolerance) =>
    `let r = 0; for (let step = 2; step > ${tolerance}; step /= 2) if ((r + step) ** 2 < a) r += step;`;

  test.each([
    [`${bisect(1e-15)} return r;`],
    [`${bisect(1e-6)} return r * a + a * a;`],
    ["return Math.round(a * 1e10) / 1e10;"],
  ])("is refused if its steps are fine: %s", (body) => {
    const differentiated = differentiate(plain(`function f([a]) { ${body} }`));
    for (const a of [2, 2, 0.7]) expect(() => differentiated.gradient([a])).toThrow(/by bisection/);
  });

  test("has its derivatives once Newton's method finishes the bisection", () => {
    const f = plain(
      `function f([a]) { ${bisect(1e-12)} for (const _ of [1, 2]) r -= (r * r - a) / (2 * r); return r; }`,
    );
    expectDerivatives(differentiate(f), f, [2]);
  });

  test("is not refused for many kinks, even at its minimum", () => {
    const data = Array.from({ length: 20_001 }, (_, i) => i / 10_000);
    const f = ([a]) => data.reduce((sum, y) => sum + (y > a ? y - a : a - y), 0);
    expectClose(differentiate(f, { scope: { data } }).gradient([1.00005]), [1]);
  });
});

test("the logarithm of a tiny probability has a finite Hessian", () => {
  expectClose(
    differentiate(([a]) => Math.log(Math.exp(-a * a)) + 1e-200 / (1e-200 * a)).hessian([25]),
    [2 / 25 ** 3 - 2],
    1e-12,
  );
});

test("a tape that would be too long is refused", () => {
  const script = "function f([a]) { for (let i = 0; i < 2e7; i++) try { a += 1e-9; } catch { break; } return a; }";
  expect(() => gradientOf(script, [1])).toThrow(/more than 10,000,000 operations/);
});
