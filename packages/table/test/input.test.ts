import { expect, test } from "vitest";
import { readTable } from "../src/index.js";
import { notesOn, refusal } from "./helpers.js";

const bytes = (text) => Buffer.from(text, "latin1");

test("reads a view of part of a buffer", () => {
  expect(readTable(new DataView(new TextEncoder().encode("..x\n1..").buffer, 2, 3))).toEqual({ x: [1] });
});

test("falls back on Windows-1252 only for text that looks Western", () => {
  expect(readTable(bytes("Gr\xf6\xdfe \x80\n1"))).toEqual({ "Größe €": [1] });
  expect(notesOn(bytes("\xb5m\n1"))).toEqual(["The file is not UTF-8, so it was read as Windows-1252."]);
  const russian = bytes("x,\xe4\xee\xe7\xe0\n1,2");
  expect(refusal(russian).message).toMatch(/not UTF-8, and line 1 .*windows-1251/);
  expect(readTable(russian, { encoding: "windows-1251" })).toEqual({ x: [1], доза: [2] });
  expect(refusal(bytes("g\ncaf\xe9\ncaf\xc3\xa9")).line).toBe(3);
  expect(notesOn("\ufffdm\n1")[0]).toMatch(/characters were lost/);
});

test.each([
  ["", /empty/],
  [" \n,,\n", /empty/],
  ["x,y\n", /columns "x, y", but no rows/],
  ["runs/decay.csv", /name of a file/],
  ['[{"x": 1}]', /JSON/],
  ["<!DOCTYPE html>\n<p>Not found", /HTML/],
  [bytes("PK\x03\x04\x14\0"), /\.xlsx/],
  [bytes("\xd0\xcf\x11\xe0\xa1"), /\.xls\)/],
  [bytes("\x01\x02\x03\x04\x05\x06"), /binary/],
  [Buffer.from("\ufeffx,y\n1,2", "utf16le").toString(), /UTF-16/],
  [Buffer.from("\ufeffx,y\n1,2", "utf16le").subarray(0, -1), /not valid utf-16le/],
])("says what %j is instead of a table", (input, cause) => {
  expect(refusal(input).message).toMatch(cause);
});

test.each([
  [undefined, {}, /text or the bytes of a file, not a value of type Undefined/],
  [new Blob(["x"]), {}, /await blob.arrayBuffer\(\)/],
  ["x\n1", ";", /must be an object/],
  ["x\n1", { separator: ";" }, /no option "separator".*delimiter/],
  ["x\n1", { delimiter: "::" }, /delimiter must be one character.*not "::"/],
  ["x\n1", { headerLine: 0 }, /counting from 1, not 0/],
  ["x\n1", { missing: [-999] }, /array of strings/],
  ["x\n1", { encoding: "ansi" }, /name of an encoding/],
  ["x\n1", { types: { x: "string" } }, /"text"/],
])("a wrong argument is a TypeError: %s, %j", (input, options, cause) => {
  expect(() => readTable(input, options)).toThrow(TypeError);
  expect(() => readTable(input, options)).toThrow(cause);
});

test.each([
  ["250,000,000 bytes", () => new Uint8Array(250_000_001)],
  ["5,000,000 characters in one line", () => `x\n${"1".repeat(5_000_001)}`],
  ["100,000 columns", () => `${"x,".repeat(100_001)}\n1`],
  ["30,000,000 cells", () => `${"x,".repeat(9_999)}x\n${"1\n".repeat(3001)}`],
  ["30,000,000 lines", () => "\n".repeat(30_000_001)],
])("refuses more than %s", (limit, make) => {
  expect(refusal(make(), { delimiter: ",", headerLine: 1 }).message).toContain(`the limit is ${limit}`);
});

test("a message repeats only the start of a long cell", () => {
  expect(refusal(`x\n1\n2\n${"a".repeat(100_000)}`).message.length).toBeLessThan(500);
});
