// Chooses the rows that take part in a fit.
import { describe, is, norm } from "@arcopt/core";
import { numberIn } from "./cells.js";
import { type Column, cellName, pickRows, type Reading, readColumn } from "./columns.js";
import type { Data, PerRow, Table } from "./table.js";

export interface DataOptions {
  data: Data;
  /** How much each row counts. A row of weight 0 is left out. */
  weights?: PerRow;
  /** What to do with a row in which a value that the fit needs is missing. Default `"error"`. */
  missing?: "error" | "omit";
  /** Columns to read as categories even where their cells look like numbers, or like "NA". */
  categories?: readonly string[];
}

export const DATA_RULES = {
  data: null,
  weights: null,
  missing: is.oneOf("error", "omit"),
  categories: {
    type: "object",
    expected: "an array of the names of columns",
    test: (names: unknown) => Array.isArray(names) && names.every((name) => typeof name === "string"),
  },
} as const;

/** Checked columns without gaps, in the order of their readings. */
export interface Selection {
  readonly columns: Column[];
  readonly rows: number;
  /** The place in the data of each row that was left out. */
  readonly omitted: number[];
  /** The place in the data of a row that was kept. */
  placeOf(row: number): number;
}

/** The rows that take part in a fit. */
export interface Observations extends Selection {
  readonly weights: Float64Array;
}

/**
 * Reads the columns, and keeps the rows that are complete and not `unwanted`. Each missing value is reported to
 * `onMissing`, which may throw.
 */
export function selectRows(
  table: Table,
  readings: readonly Reading[],
  onMissing?: (reading: Reading, row: number) => void,
  unwanted?: (row: number) => boolean,
): Selection {
  const rows = table.rowsOf(readings.map(({ source }) => source));
  if (rows === 0) throw new RangeError("data has no rows.");
  const dropped = new Uint8Array(rows);
  for (let row = 0; unwanted && row < rows; row++) dropped[row] = Number(unwanted(row));
  const columns = readings.map((reading) => readColumn(reading, rows, (row) => dropped[row] === 1));
  for (const [k, { values }] of columns.entries()) {
    // A norm is finite only if every entry is, and is quicker to compute than to look at each.
    if (Number.isFinite(norm(values))) continue;
    for (let row = 0; row < rows; row++) {
      if (Number.isFinite(values[row]) || dropped[row]) continue;
      dropped[row] = 1;
      onMissing?.(readings[k], row);
    }
  }
  if (!dropped.includes(1)) return { columns, rows, omitted: [], placeOf: (row) => row };

  const [kept, omitted]: number[][] = [[], []];
  for (let row = 0; row < rows; row++) (dropped[row] ? omitted : kept).push(row);
  return {
    columns: columns.map((column) => pickRows(column, kept)),
    rows: kept.length,
    omitted,
    placeOf: (row) => kept[row],
  };
}

export function observe(table: Table, readings: readonly Reading[], options: Omit<DataOptions, "data">): Observations {
  let firstGap: string | undefined;
  const onMissing = ({ source, kind }: Reading, row: number) => {
    const cell = source.at(row);
    const problem = kind === "number" ? "not a finite number" : "which means that it is missing";
    firstGap ??= `${cellName(source, row)} is ${cell instanceof Date ? cell : describe(cell)}, ${problem}.`;
    if (options.missing === "omit") return;
    throw new (typeof cell === "number" ? RangeError : TypeError)(
      `${firstGap} To leave out such rows, pass missing: "omit".`,
    );
  };
  const source = options.weights === undefined ? undefined : table.perRow("weights", options.weights);
  const selection = source
    ? selectRows(table, [...readings, { source, kind: "number" }], onMissing, (row) => numberIn(source.at(row)) === 0)
    : selectRows(table, readings, onMissing);
  if (selection.rows === 0) {
    throw new RangeError(`Every row of data was omitted. ${firstGap ?? "All the weights are 0."}`);
  }
  if (!source) return { ...selection, weights: new Float64Array(selection.rows).fill(1) };
  const { values } = selection.columns[readings.length];
  checkRows(values, selection, (weight) => weight > 0, "A weight must not be negative");
  return { ...selection, weights: values };
}

/** Throws `requirement` with the first row whose value fails the test. */
export function checkRows(
  values: Float64Array,
  { placeOf }: Selection,
  test: (value: number) => boolean,
  requirement: string,
): void {
  for (let row = 0; row < values.length; row++) {
    if (!test(values[row]))
      throw new RangeError(`${requirement}, but is ${values[row]} in row ${placeOf(row)} (counting from 0).`);
  }
}

/** Puts values that belong to the kept rows back in their places, with NaN in the rows that were left out. */
export function inAllRows(values: Float64Array, { rows, omitted, placeOf }: Selection): Float64Array {
  if (omitted.length === 0) return values;
  const all = new Float64Array(rows + omitted.length).fill(NaN);
  for (let row = 0; row < rows; row++) all[placeOf(row)] = values[row];
  return all;
}
