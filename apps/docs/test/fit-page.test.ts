// The parts of the page to fit on that need no browser.
import { fit, readTable } from "arcopt";
import { csvParseRows } from "d3-dsv";
import fc from "fast-check";
import { expect, test } from "vitest";
import { estimatesCsv, program } from "../fit/exports.js";
import { pictureOf } from "../fit/picture.js";
import { suggestModel } from "../fit/preview.js";
import { parseStart } from "../fit/start.js";

const awkward = fc.string({ unit: fc.constantFrom(..."=+-@;,\t\r\n \"'`\\$</>!{}a1\u2028\u202e"), minLength: 1 });

test("no cell of a CSV file is a formula, whichever delimiter a spreadsheet splits at", () => {
  fc.assert(
    fc.property(awkward, (name) => {
      const estimates = [{ name, value: -1.5, standardError: Number.NaN, pValue: 1, wald: [-Infinity, 2] }];
      const text = estimatesCsv({ estimates, status: "converged" });
      const cells = [...csvParseRows(text).flat(), ...text.replaceAll('"', "").split(/[;\t\r\n]/)];
      expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell) && cell !== "-1.5")).toEqual([]);
      const [written, ...figures] = csvParseRows(text)[1];
      expect(written.replaceAll("'", "")).toBe(name.replaceAll("'", ""));
      expect(figures.slice(0, 5)).toEqual(["-1.5", "", "1", "'-Infinity", "2"]);
    }),
    { numRuns: 500 },
  );
});

test("the program passes on the user's text exactly", () => {
  fc.assert(
    fc.property(awkward, fc.boolean(), (text, pasted) => {
      const job = { source: pasted ? text : { name: text }, options: { missing: [text] }, start: { [text]: 1 } };
      const code = program(job, text);
      expect(code).not.toMatch(/<\/|<!|[\u2028\u202e]/);
      const calls = [];
      const stubs = {
        readFileSync: (name) => name,
        readTable: (...given) => given,
        fit: (options) => calls.push(options) && { summary() {} },
        console: { log() {} },
      };
      new Function(...Object.keys(stubs), code.replace(/^import .*/gm, ""))(...Object.values(stubs));
      expect(calls).toEqual([{ model: text, data: [text, job.options], start: job.start }]);
    }),
  );
});

test("reads a start", () => {
  expect(parseStart(" a = 1, k: -2e-3; top[low, wet]=4,")).toEqual({ a: 1, k: -0.002, "top[low, wet]": 4 });
  expect(parseStart("")).toEqual({});
  for (const text of ["a", "a = ", "a = 0,5", "a = 1 k = 2"]) expect(() => parseStart(text)).toThrow(/Write the start/);
});

test.each([
  ["g,x,y\nu,1,2\nv,2,4\nu,3,6.5", "y ~ a + b * x"],
  ["a,body mass\n1,2\n2,4\n3,6.5", "`body mass` ~ a0 + b * a"],
  ["y,day\n1,2024-01-01\n2,2024-01-02\n4,2024-01-03", "y ~ a + b * day"],
  ["y\n1\n2", "y ~ a"],
])("suggests a model that fits %j", (text, model) => {
  const data = readTable(text);
  expect(suggestModel(data)).toBe(model);
  expect(fit({ model, data }).converged).toBe(true);
});

test("draws a curve for each group, over the range of that group", () => {
  const data = { g: [1, 1, 1, 2, 2, 2], x: [0, 1, 2, 4, 5, 6], y: [0, 1.1, 2, 14, 15.1, 16] };
  const model = "y ~ a[g] + b * x";
  const { groups, curves } = pictureOf(fit({ model, data }), data, model);
  expect(groups).toEqual(["1", "2"]);
  expect(curves.map(({ x }) => [x[0], x.at(-1)])).toEqual([
    [0, 2],
    [4, 6],
  ]);
  expect(curves[1].fitted[0]).toBeCloseTo(14 + 0.1 / 3, 6);
});

test("a sample of a long table keeps its outlier, and two predictors give no curve", () => {
  const x = Array.from({ length: 10_000 }, (_, k) => k);
  const data = { x, z: x.map(Math.sin), y: x.map((k) => k + (k === 4321 ? 500 : 0)) };
  const model = "y ~ a * x + b * z";
  const { axis, curves, points } = pictureOf(fit({ model, data }), data, model);
  expect([axis.kind, curves]).toEqual(["fitted", []]);
  expect(points.length).toBeLessThanOrEqual(3000);
  expect(Math.max(...points.map(({ residual }) => residual))).toBeGreaterThan(499);
});
