import { expect, test } from "vitest";
import { fit } from "../src/index.js";
import { expectClose, line } from "./samples.js";

const rows = line.data.x.map((x, i) => ({ x, y: line.data.y[i], label: "unused" }));
const models = [line.model, ({ x }, { a, b }) => a + b * x];

test.each([
  ["row objects", rows],
  ["typed arrays", { x: Int32Array.from(line.data.x), y: Float32Array.from(line.data.y), note: "unused" }],
  ["headers from a file", { "\uFEFFx": line.data.x, " y\r": line.data.y }],
])("data as %s", (_, data) => {
  for (const model of models) expectClose(fit({ ...line, model, data }).parameters, { a: 0.9, b: 0.9 });
});

test.each([null, undefined, NaN, Infinity, "", "NA", " n/a "])("the value %j is an error, or omitted", (x) => {
  const data = rows.toSpliced(1, 0, { x, y: 50 });
  for (const model of models) {
    expect(() => fit({ ...line, model, data })).toThrow(/row 1 \(counting from 0\) of column "x".*"omit"/);
    const result = fit({ ...line, model, data, missing: "omit" });
    expect(result).toMatchObject({ omitted: [1], degreesOfFreedom: 2 });
    expectClose(result.parameters, { a: 0.9, b: 0.9 });
  }
});

test("a row of weight zero takes no part", () => {
  const result = fit({ ...line, data: [{ x: NaN, y: 50 }, ...rows], weights: [0, 3, 3, 3, 3] });
  const { standardErrors, logLikelihood } = fit(line);
  expect(result.omitted).toEqual([0]);
  expectClose(result, { standardErrors, logLikelihood });
});

test("the left side may be an expression, and any name may be a parameter or a column", () => {
  const data = { toString: line.data.x, y: line.data.y.map(Math.exp) };
  const start = JSON.parse('{ "__proto__": 1, "constructor": 1 }');
  const result = fit({ model: "log(y) = __proto__ + constructor * toString", data, start });
  expectClose(Object.values(result.parameters), [0.9, 0.9]);
  expect(result.flags.constructor).toBeUndefined();
  expect(result.summary()).toMatch(/__proto__ +0.900000 +0.4950 +\S+ +\S+\n/);
});

test("a model that is not finite at the start names the row", () => {
  const data = { x: [NaN, 3, 1, 0], y: [1, 2, 3, 4] };
  const options = { data, start: { a: 1, b: 1 }, missing: "omit" };
  expect(fit({ ...options, model: "y ~ a * log(x - b)" })).toMatchObject({
    status: "non-finite",
    message: expect.stringMatching(/is -Infinity in row 2 .* at the start/),
  });
  expect(fit({ ...options, model: "y ~ a * sqrt(x + 1 - b)" }).message).toMatch(/derivative by "b".* row 3/);
});

test.each([
  [{ strat: {} }, /Did you mean "start"/],
  [{ start: undefined, model: models[1] }, /Only a formula needs no start/],
  [{ start: null }, /start must give numbers by name/],
  [{ start: { a: 1, b: "2" } }, /start.b must be a finite number/],
  [{ model: "y ~ a + b * X" }, /no column "X". Did you mean "x"/],
  [{ model: "yy ~ a + b * x" }, /no column "yy". Did you mean "y"/],
  [{ model: "y ~ a * e^(b * x)" }, /write exp\(x\)/],
  [{ start: { a: 1, b: 1, c: 1 } }, /"c".* does not use/],
  [{ start: { a: 1, b: 1, x: 1 } }, /both a parameter and a column/],
  [{ fixed: { c: 1 } }, /"c".* does not use/],
  [{ fixed: { a: 1, b: 1 } }, /at least one parameter/],
  [{ fixed: { a: 1 }, lower: 2 }, /fixed at 1, outside/],
  [{ lower: { c: 0 } }, /lower names "c"/],
  [{ lower: { a: 2 }, upper: { a: 1 } }, /No value of "a"/],
  [{ upper: NaN }, /upper must be a number/],
  [{ model: "a + b * x" }, /two sides/],
  [{ model: "y - a ~ b * x + a" }, /left side .* "a"/],
  [{ model: "log(y - 2) ~ a + b * x" }, /left side .* NaN in row 0/],
  [{ model: 3 }, /model must be a formula or a function/],
  [{ model: (row, { a }) => a * row.xx }, /no column "xx". Did you mean "x"/],
  [{ model: () => {} }, /model must give a number/],
  [{ response: "y" }, /its own response/],
  [{ data: undefined }, /data must be columns/],
  [{ data: [] }, /no rows/],
  [{ data: { x: [], y: [] } }, /no rows/],
  [{ data: [[1, 2]] }, /Row 0 of data must be an object/],
  [{ data: { x: [1, 2], y: [1] } }, /"x" has 2 rows, but column "y" has 1/],
  [{ data: { x: ["NA"], y: ["2"] }, missing: "omit" }, /Every row .* "NA"/],
  [{ weights: [1, -1, 1, 1] }, /negative.* row 1/],
  [{ weights: [1] }, /weights has 1/],
  [{ errors: 0 }, /must be positive/],
  [{ errors: 1, weights: 1 }, /not both/],
  [{ loss: "hubert" }, /one of "squared", "huber"/],
  [{ lossScale: 2 }, /needs a robust loss/],
  [{ maxIterations: -1 }, /maxIterations/],
])("%o is refused", (options, message) => {
  expect(() => fit({ ...line, ...options })).toThrow(message);
});
