import { expect, test } from "vitest";
import { readTable } from "../src/index.js";
import { notesOn, refusal } from "./helpers.js";

const file = (cells, delimiter = "\t") =>
  [`k${delimiter}v`, ...cells.map((cell, k) => `${k}${delimiter}"${cell}"`)].join("\n");
const column = (cells, options = {}, delimiter = "\t") => readTable(file(cells, delimiter), options).v;
const days = (cells, options = {}) => column(cells, options).map((date) => date.toISOString().slice(0, 10));

test.each([
  ["+.5", 0.5],
  ["5.", 5],
  ["1,5E-03", 0.0015],
  ["1.5D+02", 150],
  ["−2.5", -2.5],
  ["(1,234.50)", -1234.5],
  ["0.75-", -0.75],
  ["１２．５", 12.5],
  ["1.234.567", 1234567],
  ["12,34,567", 1234567],
  ["1\u202f234,5", 1234.5],
  ["1’234.5", 1234.5],
  ["0,125", 0.125],
  ["1234,567", 1234.567],
  ["1.1%", 0.011],
  ["-$1,200.00", -1200],
  ["($5.00)", -5],
  ["1.200,50 €", 1200.5],
  ["-Inf", -Infinity],
])("%s is the number %d", (cell, value) => {
  expect(column([cell])).toEqual([value]);
});

test.each([
  "10³",
  "0x1F",
  "1_000",
  "1.2.3",
  "12,34,5",
  "1D3",
  "5 mg",
  "10:30",
  "1/2",
  "3-4",
  "Lot 2024",
  "$",
  "2 of 10",
])("%s is text", (cell) => expect(column([cell])).toEqual([cell]));

test.each([
  ["about 0.5", /is not a number/],
  ["#DIV/0!", /is not a number/],
  ["<0.1", /is not a number/],
  ["2024-01-05", /is not a number/],
  ["2,5", /does not suit the column's decimal point/],
  ["5%", /has the sign %/],
  ["1e999", /too large/],
])("%s among numbers is an error that names its line, column and text", (cell, cause) => {
  const error = refusal(file(["1.5", cell, "3"]));
  expect(error).toMatchObject({ line: 3, column: "v" });
  expect(error.message).toContain(`In line 3, column "v", "${cell}"`);
  expect(error.message).toMatch(cause);
  expect(error.remedies.map(({ options }) => column(["1.5", cell, "3"], options))).toEqual([
    [1.5, Number.NaN, 3],
    ["1.5", cell, "3"],
    [1.5, 3],
  ]);
});

test("1,234 and 1.234 follow their column, then their file, then the custom of the delimiter", () => {
  expect(column(["1,234", "0,5"])).toEqual([1.234, 0.5]);
  expect(column(["1,234", "0.5"])).toEqual([1234, 0.5]);
  expect(readTable("a;b\n1.234;0,5").a).toEqual([1234]);
  expect(readTable("a;b\n1.234;0.5").a).toEqual([1.234]);
  expect(column(["1.234", "987"], {}, ",")).toEqual([1.234, 987]);
  expect(column(["1.234"])).toEqual([1.234]);
  expect(column(["1,234"], {}, ";")).toEqual([1.234]);
  expect(notesOn(file(["1,234"], ";"))).toEqual(['In column "v", "1,234" was read as having three decimals.']);
});

test.each([
  [file(["1,234"], ","), [1234, 1.234]],
  [file(["1,234"]), [1234, 1.234]],
  [file(["1.234"], ";"), [1.234, 1234]],
  [file(["1.234", "12"]), [1.234, 1234]],
  [file(["1,234", "987"], ";"), [1234, 1.234]],
])("%j is ambiguous until the option decimal settles it", (text, values) => {
  const error = refusal(text);
  expect(error.message).toMatch(/line 2, column "v", "1.234" is ambiguous.*decimal: ","/);
  expect(error.remedies.map(({ options }) => readTable(text, options).v[0])).toEqual(values);
});

test("columns that disagree settle nothing for a third", () => {
  expect(refusal("a;b;c\n0.5;0,5;1,234").column).toBe("c");
  expect(refusal('a,b\n"1,5",1.234').column).toBe("b");
});

test.each([
  ["2024-03-05 14:30", "2024-03-05T14:30:00.000Z"],
  ["2024-03-05T14:30:15.25+01:00", "2024-03-05T13:30:15.250Z"],
  ["2024-03-05 23:00:00 -0530", "2024-03-06T04:30:00.000Z"],
  ["2024-03-05 14:30:00 UTC", "2024-03-05T14:30:00.000Z"],
  ["3/25/24 2:30 PM", "2024-03-25T14:30:00.000Z"],
  ["05.03.69", "1969-03-05T00:00:00.000Z"],
  ["Tuesday, March 5th, 2024", "2024-03-05T00:00:00.000Z"],
  ["05SEP2024", "2024-09-05T00:00:00.000Z"],
  ["Sept 2024", "2024-09-01T00:00:00.000Z"],
  ["2024-03", "2024-03-01T00:00:00.000Z"],
  ["2024年3月5日", "2024-03-05T00:00:00.000Z"],
])("%s is the instant %s", (cell, instant) => {
  expect(column([cell])).toEqual([new Date(instant)]);
});

test("01/02/2024 follows its column, then its file, then the option dateOrder", () => {
  expect(days(["01/02/2024", "13/02/2024"])[0]).toBe("2024-02-01");
  expect(days(["01/02/2024", "02/13/2024"])[0]).toBe("2024-01-02");
  expect(readTable("a,b\n01/02/2024,02/13/2024").a).toEqual([new Date("2024-01-02")]);
  expect(days(["01/01/2024"])).toEqual(["2024-01-01"]);
  expect(refusal(file(["01/02/2024"])).message).toMatch(/"01\/02\/2024" is ambiguous.*dateOrder: "dmy"/);
  expect(days(["01/02/2024"], { dateOrder: "mdy" })).toEqual(["2024-01-02"]);
  expect(days(["24/02/01"], { dateOrder: "ymd" })).toEqual(["2024-02-01"]);
  expect(notesOn(file(["25/12/68"]))).toEqual(['In column "v", years of two digits were put in 1969 to 2068.']);
});

test.each(["2023-02-29", "2024-13-01", "2024-01-05 25:00", "02/13/2024", "soon"])(
  "%s among dates is an error",
  (cell) => {
    expect(refusal(file(["13/02/2024", cell, "14/02/2024"])).line).toBe(3);
  },
);

test("missing values depend on the kind of the column", () => {
  const spellings = ["", "NA", "n.a.", "NaN", "#N/A", "-", "—", ".", "?", "None", "NULL", "\\N"];
  expect(column(["1", ...spellings])).toEqual([1, ...spellings.map(() => Number.NaN)]);
  expect(column(["K", "Na", "none", "-", "NA", ""])).toEqual(["K", "Na", "none", "-", null, null]);
  expect(column(["+", "-", "none"])).toEqual(["+", "-", "none"]);
  expect(column(["none", "none"])).toEqual(["none", "none"]);
  expect(column(["NA", ""], { types: { v: "text" } })).toEqual(["NA", null]);
  expect(column(["1", "-999"], { missing: ["-999"] })).toEqual([1, Number.NaN]);
});

test("booleans and declared kinds", () => {
  expect(column(["True", "FALSE", "NA"])).toEqual([true, false, null]);
  expect(column(["T", "F"])).toEqual(["T", "F"]);
  expect(column(["yes", "F", "1"], { types: { v: "boolean" } })).toEqual([true, false, true]);
  expect(column(["007"], { types: { v: "text" } })).toEqual(["007"]);
  expect(column(["a", "b", "1"])).toEqual(["a", "b", "1"]);
  expect(refusal(file(["true", "maybe"])).message).toMatch(/"maybe" is neither true nor false/);
  expect(refusal(file(["a", "b", "1"]), { types: { v: "number" } }).line).toBe(2);
  expect(refusal(file(["1"]), { types: { w: "text" } }).message).toMatch(/names "w", but the columns are "k, v"/);
});

test("labels that look the same are the same, and near twins are noted", () => {
  expect(new Set(column(["é b", "e\u0301 b", " é\u00a0b\u200b"]))).toEqual(new Set(["é b"]));
  expect(notesOn(file(["control", "Control."]))).toEqual([
    'In column "v", "control" and "Control." count as different labels.',
  ]);
});
