import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fit, maximumLikelihood } from "../src/index.js";
import { expectClose, expectDigits, line, puromycin } from "./samples.js";

const { y } = line.data;
const models = [line.model, ({ x }, { a, b }) => a + b * x];

describe.each(models)("cells under %s", (model) => {
  test.each([
    ["numeric text", [" 0", "1.", "+2.0", "30e−1"]],
    ["big integers", [0n, 1n, 2n, 3n]],
    ["numbers among text", [0, "1", 2, "3"]],
  ])("%s", (_, x) => {
    expectClose(fit({ ...line, model, data: { x, y: y.map(String) } }).parameters, { a: 0.9, b: 0.9 });
  });

  test.each([[[false, false, true, true]], [["FALSE", "false", "True", "TRUE"]]])("booleans %j", (x) => {
    expectClose(fit({ ...line, model, data: { x, y } }).parameters, { a: 1.5, b: 1.5 });
  });

  test("dates are milliseconds since 1970", () => {
    const x = ["1970-01-01", new Date(864e5), "1970-01-03 00:00", "1970-01-04T01:00:00+01:00"];
    expectDigits(fit({ ...line, model, data: { x, y } }).parameters, { a: 0.9, b: 0.9 / 864e5 });
  });

  test.each(["3,7", "1 000", "0x10", "12%", "<0.5", "oops", "Infinity", "1e999", "2023-02-30", "1/2/2024"])(
    "%j is an error even where missing rows are omitted",
    (cell) => {
      const data = { x: ["0", "1", cell, "3"], y };
      const words = `row 2 (counting from 0) of column "x" is "${cell}"`;
      expect(() => fit({ ...line, model, data, missing: "omit" })).toThrow(words);
    },
  );

  test("a column of decimal commas is no category, and dates do not mix with numbers", () => {
    expect(() => fit({ ...line, model, data: { x: ["0,5", "1,5", "2,5", "3,5"], y } })).toThrow(/"0,5".*readTable/);
    expect(() => fit({ ...line, model, data: { x: [2020, "2021-01-01", 2022, 2023], y } })).toThrow(/has a date/);
  });

  test("predict gives a value for each row", () => {
    const { predict, bands } = fit({ ...line, model });
    expectClose(
      predict([{ x: "10" }, {}, { x: "NA" }]).map((value) => value || -1),
      [9.9, -1, -1],
      7,
    );
    expect([...predict({ x: [null] }), ...bands({ x: [null] }).lower]).toEqual([NaN, NaN]);
    expect(() => predict({ x: ["ten"] })).toThrow(/row 0 .* "ten"/);
  });
});

test("any number means the same as its text", () => {
  const { predict } = fit({ ...line, model: "y ~ x + 0 * a", start: { a: 0 } });
  fc.assert(fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (x) => predict({ x: `${x}` })[0] === x));
});

test("names match whatever their composition, and may hold spaces", () => {
  const [composed, decomposed] = ["dur\u00e9e", "dure\u0301e"];
  const data = { [decomposed]: line.data.x, "mass (g)": y };
  expectClose(fit({ model: `\`mass (g)\` ~ a + b * ${composed}`, data }).parameters, { a: 0.9, b: 0.9 });
  const byFunction = { model: (row, { a, b }) => a + b * row[composed], response: "mass (g)" };
  expectClose(fit({ ...line, ...byFunction, data }).parameters, { a: 0.9, b: 0.9 });
  const named = fit({ ...line, model: `y ~ ${composed} * x`, start: { [decomposed]: 1 }, upper: { [composed]: 1 } });
  expect(named.parameters).toEqual({ [decomposed]: 1 });
});

describe("categories", () => {
  const groups = { g: ["u", "u", "v", "v"], y: [1, 2, 5, 6] };
  const means = { model: "y ~ a[g]", data: groups };

  test.each([
    [["u", " u", "v ", "v"], "u", "v"],
    [[2, 2, "10", 10], "2", "10"],
    [[true, true, false, false], "true", "false"],
    [[0, 0, 864e5, 864e5].map((time) => new Date(time)), "1970-01-01", "1970-01-02"],
    [["\u00e9", "e\u0301", "e", "e"], "\u00e9", "e"],
  ])("%j has two levels", (g, first, second) => {
    const result = fit({ ...means, data: { ...groups, g } });
    expect(result.levels).toEqual({ g: [first, second] });
    expectClose(result.parameters, { [`a[${first}]`]: 1.5, [`a[${second}]`]: 5.5 });
  });

  test("a number for the family serves all levels, and one for a level goes first", () => {
    const result = fit({ ...means, start: { a: 3, "a[v]": 4 }, lower: { a: 2 }, upper: { "a[v]": 5 } });
    expect(result).toMatchObject({ start: { "a[u]": 3, "a[v]": 4 }, parameters: { "a[u]": 2, "a[v]": 5 } });
    const contrast = fit({ ...means, model: "y ~ m + a[g]", fixed: { "a[u]": 0 } });
    expectClose(contrast.parameters, { m: 1.5, "a[v]": 4 });
  });

  test("only the rows that take part give levels", () => {
    const data = { g: ["w", ...groups.g, "NA"], y: [NaN, ...groups.y, 9] };
    const result = fit({ ...means, data, missing: "omit" });
    expect(result).toMatchObject({ names: ["a[u]", "a[v]"], omitted: [0, 5] });
    expectClose(result.predict({ g: ["v", "u"] }), [5.5, 1.5]);
    expect(() => result.predict({ g: [null, "u", "w"] })).toThrow(/row 2 .* "w", but the fit has no a\[w\]/);
    expect(fit({ ...means, data, missing: "omit", categories: ["g"] }).parameters["a[NA]"]).toBeCloseTo(9);
  });

  test("a formula may compare one with text", () => {
    const result = fit({ model: 'rate ~ (Vm + gain * (state == "treated")) * conc / (K + conc)', data: puromycin });
    expectDigits(result.parameters.gain, 42.0259735);
    expectClose(result.predict({ conc: 1e12, state: "untreated" }), [result.parameters.Vm]);
  });

  test("a function sees text, and sees codes as text if they are declared", () => {
    const model = ({ g }, { a, b }) => (g.startsWith("u") || g === "1" ? a : b);
    const options = { ...line, model, data: { g: [null, ...groups.g], y: [0, ...groups.y] }, missing: "omit" };
    expectClose(fit(options).parameters, { a: 1.5, b: 5.5 });
    expectClose(fit(options).predict({ g: ["new", "u"] }), [5.5, 1.5]);
    const coded = { ...options, data: { ...groups, g: [1, "1", 2, 2] }, categories: ["g"] };
    expectClose(fit(coded).parameters, { a: 1.5, b: 5.5 });
  });

  test("a function that computes with text is told so", () => {
    expect(fit({ ...line, model: ({ g }, { a, b }) => a + b * g, data: groups }).message).toMatch(/sees "g" as text/);
  });

  test("a function may read a column in only the last of many rows", () => {
    const x = [...Array(1500).keys()];
    const options = { start: { a: 0 }, data: { x, z: 4500, y: x.map((row) => (row < 1499 ? 3 * row : 13500)) } };
    expectClose(fit({ ...options, model: (row, { a }) => a * (row.x < 1499 ? row.x : row.z) }).parameters.a, 3);
    expect(() => fit({ ...options, model: (row, { a }) => a * (row.x < 1499 || row.zz) })).toThrow(/no column "zz"/);
  });

  test("a likelihood takes them too", () => {
    const result = maximumLikelihood({ logDensity: "dpois(y, rate[g], log = TRUE)", data: groups });
    expectClose(result.standardErrors, { "rate[u]": Math.sqrt(0.75), "rate[v]": Math.sqrt(2.75) });
  });

  test.each([
    [{ model: "y ~ a * g" }, /"u", which is not a number.*a\[column\]/],
    [{ model: "y ~ a + a[g]" }, /cannot be one parameter and also a\[g\]/],
    [{ model: 'y ~ a * (g == "w")' }, /No row has "w" in column "g"/],
    [{ start: { "a[w]": 1 } }, /start names "a\[w\]"/],
    [{ model: "y ~ a[g] + b * dos", data: { ...groups, dose: y } }, /no column "dos". Did you mean "dose"/],
    [{ data: { g: [...Array(2001).keys()], y: 1 } }, /2001 levels, but a\[g\] takes at most 2000/],
    [{ categories: ["group"] }, /no column "group"/],
    [{ data: { ...groups, g: ["u", "", "v", "v"] } }, /row 1 .* missing.*"omit"/],
  ])("%j is refused", (options, message) => {
    expect(() => fit({ ...means, ...options })).toThrow(message);
  });
});
