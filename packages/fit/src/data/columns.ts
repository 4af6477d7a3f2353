// Reads the cells of one source into a column of numbers.
import { describe } from "@arcopt/core";
import { isBoolean, isDate, isEmpty, isMissing, isWord, levelIn, numberIn } from "./cells.js";
import type { Source } from "./table.js";

/**
 * How to read a source. A `category` has tidy names for its levels, fit to name parameters. `text` and `boolean` are
 * for a model that is a function, which sees such values as they are.
 */
export type Kind = "number" | "category" | "text" | "boolean";

export interface Reading {
  readonly source: Source;
  readonly kind: Kind;
  /** Whether the caller has declared a category, in which a word such as "NA" is a level like any other. */
  readonly declared?: boolean;
}

/** Checked values, with NaN where one is missing. If there are `levels`, each value is a position among them. */
export interface Column {
  readonly values: Float64Array;
  readonly levels?: readonly (string | boolean)[];
}

export function cellName({ label }: Pick<Source, "label">, row: number): string {
  return `The value in row ${row} (counting from 0) of ${label}`;
}

/** What a function should see in a column. A few words among many numbers are mistakes, and make no category. */
export function kindOf({ length = 1, cells, at }: Source): Kind {
  if (ArrayBuffer.isView(cells)) return "number";
  let [present, booleans, words] = [0, 0, 0];
  for (let row = 0; row < length; row++) {
    const cell = at(row);
    if (isMissing(cell)) continue;
    present++;
    if (isBoolean(cell)) booleans++;
    else if (isWord(cell)) words++;
  }
  if (present > 0 && booleans === present) return "boolean";
  return 2 * words > present ? "text" : "number";
}

/** Reads `rows` cells. One that cannot be read is an error, unless its row is to be `skipped`. */
export function readColumn(reading: Reading, rows: number, skipped: (row: number) => boolean): Column {
  if (reading.kind === "category" || reading.kind === "text") return readLevels(reading, rows, skipped);
  const values = readNumbers(reading.source, rows, skipped);
  if (reading.kind === "number") return { values };
  return { values: values.map((value) => Math.abs(Math.sign(value))), levels: [false, true] };
}

function readNumbers(source: Source, rows: number, skipped: (row: number) => boolean): Float64Array {
  const { cells, at } = source;
  if (cells instanceof Float64Array) return cells.slice();
  const values = new Float64Array(rows);
  let [dateRow, numberRow] = [-1, -1];
  for (let row = 0; row < rows; row++) {
    const cell = at(row);
    const value = typeof cell === "number" ? cell : numberIn(cell);
    if (value === undefined && !skipped(row)) throw unreadable(source, row);
    values[row] = value ?? NaN;
    if (!Number.isFinite(value)) continue;
    if (typeof cell !== "number" && isDate(cell)) dateRow = row;
    else numberRow = row;
  }
  if (dateRow < 0 || numberRow < 0) return values;
  throw new TypeError(`${cellName(source, numberRow)} is ${describe(at(numberRow))}, but row ${dateRow} has a date.`);
}

function unreadable(source: Source, row: number): TypeError {
  const cell = source.at(row);
  let advice = "";
  if (isWord(cell)) {
    advice =
      " If it marks a missing value, replace it with null. If the column is a category, write a[column] in a" +
      " formula, or list it in the option categories for a function.";
  } else if (typeof cell === "string") {
    advice = " Write numbers as in 1234.5 and dates as in 2024-12-31, or let readTable read the file.";
  }
  return new TypeError(`${cellName(source, row)} is ${describe(cell)}, which is not a number.${advice}`);
}

function readLevels({ source, kind, declared }: Reading, rows: number, skipped: (row: number) => boolean): Column {
  const codes = new Map<string, number>();
  const values = new Float64Array(rows).fill(NaN);
  for (let row = 0; row < rows; row++) {
    const cell = source.at(row);
    if (skipped(row) || (declared ? isEmpty(cell) : isMissing(cell))) continue;
    const level = kind === "text" && typeof cell === "string" ? cell : levelIn(cell);
    if (level === undefined) throw new TypeError(`${cellName(source, row)} is ${describe(cell)}, not a category.`);
    if (!codes.has(level)) codes.set(level, codes.size);
    values[row] = codes.get(level) as number;
  }
  return { values, levels: [...codes.keys()] };
}

/** The column's values in the given rows. Levels that no longer occur are dropped. */
export function pickRows({ values, levels }: Column, rows: readonly number[]): Column {
  const picked = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) picked[i] = values[rows[i]];
  if (!levels) return { values: picked };
  const codes = new Map([...new Set(picked)].map((old, code) => [old, code]));
  return { values: picked.map((old) => codes.get(old) as number), levels: [...codes.keys()].map((old) => levels[old]) };
}
