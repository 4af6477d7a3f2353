import { describe, expect, test, vi } from "vitest";
import { differentiate } from "../src/index.js";
import { CONSTRUCTS } from "./constructs.js";
import { expectClose, expectDerivatives, marked, plain } from "./support.js";

// The second point takes other branches than the first, and the third returns to those of the first.
const POINTS = [
  [0.37, 1.21, 0.83],
  [1.13, -0.61, 1.79],
  [0.39, 1.19, 0.87],
];

describe.each([
  ["from its text", plain],
  ["in a marked file", marked],
])("a function %s", (_, load) => {
  test.each(Object.entries(CONSTRUCTS))("may use %s", (_, body) => {
    const script = `function f(x) { ${body} }`;
    const differentiated = differentiate(load(script));
    for (const x of POINTS) expectDerivatives(differentiated, plain(script), x);
  });

  const names = Object.getOwnPropertyNames(Math).filter((name) => typeof Math[name] === "function");
  test.each(names.filter((name) => !/^(random|fround|f16round|sumPrecise)$/.test(name)))("may use Math.%s", (name) => {
    const first = name === "acosh" ? "2 + x[0]" : "0.4 * x[0] * x[2]";
    const script = `const f = (x) => x[1] * Math.${name}(${first}, x[1] * x[1], x[2]);`;
    const differentiated = differentiate(load(script));
    for (const x of POINTS) expectDerivatives(differentiated, plain(script), x);
  });

  test("may use Math.fround, whose slope counts as 1", () => {
    expectClose(differentiate(load("const f = ([a]) => Math.fround(a * a);")).gradient([0.3]), [0.6]);
  });
});

test("a marked file may hold a generated sum of thousands of terms", () => {
  const f = marked(`const f = (x) => ${Array(3000).fill("x[0] * x[1]").join(" + ")};`);
  expectClose(differentiate(f).gradient([1, 2]), [6000, 3000]);
});

test("a marked function keeps its name, its length and its strictness", () => {
  const f = marked(
    'function f(a, b = a * 2) { "use nothing"; return (function () { "use strict"; return this; })(); }',
  );
  expect([f.name, f.length, f(1)]).toEqual(["f", 1, undefined]);
});

test("marked code may keep closures, instances, bound methods and buffers from before the recording", () => {
  const script = `
    const { exp } = Math, buffer = new Float64Array(2);
    const scaled = ((k) => (v) => k * v * v)(3);
    class Model { weight = 2; square = (v) => this.weight * v * v; cube(v) { return this.weight * v ** 3; } }
    class Empty extends Model {}
    const model = new Empty(), cube = model.cube.bind(model);
    let late;
    function f(x) {
      late ??= (v) => v * exp(v);
      buffer.set(x);
      return scaled(buffer[0]) * model.square(buffer[1]) + cube(x[0]) + late(x[1]) + new Empty().cube(x[1]);
    }`;
  expectDerivatives(differentiate(marked(script)), plain(script), [0.3, 0.7]);
});

test("the scope may hold helpers, classes, objects with methods and data", () => {
  const data = [1, 2, 4];
  const square = (v) => v * v;
  class Line {
    constructor(slope) {
      this.slope = slope * 2;
    }
    get twice() {
      return 2 * this.slope;
    }
  }
  class Steep extends Line {}
  const tools = {
    power: 3,
    raise(v) {
      return v ** this.power;
    },
  };
  const misfit = (p, values) =>
    values
      .map((y) => y - p[0])
      .map(square)
      .reduce((a, b) => a + b);
  const f = (p) => {
    const line = new Steep(p[1]);
    return misfit(p, data) * tools.raise(line.twice) * (line instanceof Line ? 1 : 0);
  };
  expectDerivatives(differentiate(f, { scope: { data, square, Line, Steep, tools, misfit } }), f, [0.3, 0.7]);
});

test("a helper in the scope keeps its prototype and its properties, and may be a global", () => {
  const Point = plain(`
    function f(v) { this.v = v * f.unit; }
    f.unit = 3;
    f.prototype.square = function () { return this.v * this.v; };`);
  vi.stubGlobal("cubed", plain("const f = function cubed(v) { return v ** 3; };"));
  const f = plain("const f = (x) => new Point(x[0]).square() * cubed(x[1]);", { Point });
  expectDerivatives(differentiate(f, { scope: { Point } }), f, [0.3, 0.7]);
  vi.unstubAllGlobals();
});

test.each(["__vi_import_0__", "import_tools", "tools_1"])(
  "an import that a compiler turned into %s.square is found",
  (name) => {
    const square = (v) => v * v;
    const f = plain(`const f = (x) => (0, ${name}.square)(x[0]);`, { [name]: { square } });
    expect(() => differentiate(f)).toThrow(/cannot see "square"/);
    expectDerivatives(differentiate(f, { scope: { square } }), f, [0.3]);
  },
);

test("a differentiated function may call another, and itself", () => {
  const inner = differentiate(([a, b]) => a * a * b);
  const outer = (x, depth = 2) => (depth === 0 ? inner(x) + inner.f(x) : x[0] * outer(x, depth - 1));
  expectDerivatives(differentiate(outer, { scope: { inner } }), outer, [0.3, 0.7]);
});

test("marked code may call a helper that is not marked, if that needs nothing from outside", () => {
  const sumBy = (list, term) => list.reduce((sum, entry) => sum + term(entry), 0);
  const f = marked("const f = (x) => sumBy([1, 2], (k) => x[0] ** k * x[1]);", { sumBy });
  expectDerivatives(differentiate(f), f, [0.3, 0.7]);
});
