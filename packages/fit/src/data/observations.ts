import { is } from "@arcopt/core";
import type { Data, PerRow, Selection, Source, Table } from "./table.js";

export interface DataOptions {
  data: Data;
  /** How much each row counts. A row of weight 0 is left out. */
  weights?: PerRow;
  /** What to do with a row in which a value that the fit needs is missing or not a number. Default `"error"`. */
  missing?: "error" | "omit";
}

export const DATA_RULES = { data: null, weights: null, missing: is.oneOf("error", "omit") };

/** The rows that take part in a fit. */
export interface Observations extends Selection {
  readonly weights: Float64Array;
}

export function observe(table: Table, sources: readonly Source[], options: Omit<DataOptions, "data">): Observations {
  const { weights, missing = "error" } = options;
  if (weights === undefined) {
    const selection = table.select(sources, missing);
    return { ...selection, weights: new Float64Array(selection.rows).fill(1) };
  }
  const source = table.perRow("weights", weights);
  const selection = table.select([...sources, source], missing, (row) => source.at(row) === 0);
  const values = selection.columns[sources.length];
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
