// The bands of `fit`, which has a curve of its own and knows how far measurements scatter around it.
import { checkOptions, is, isList } from "@arcopt/core";
import { readColumn } from "../data/columns.js";
import { type Data, type PerRow, Table } from "../data/table.js";
import type { Work } from "../evaluation/work.js";
import { readingsOf, type Term } from "../models/term.js";
import { BAND_RULES, bandsOf, curveOf } from "./bands.js";
import type { Bands, FitBandOptions } from "./results.js";
import type { Solution } from "./solution.js";

const RULES = { ...BAND_RULES, kind: is.oneOf("confidence", "prediction"), weights: null, errors: null };

/** How the fit was told of the precision of its rows. */
export type Precision = Pick<FitBandOptions, "weights" | "errors">;

export function* fitBands(
  solution: Solution,
  model: Term,
  precision: Precision,
  data: Data,
  options: FitBandOptions = {},
): Work<Bands> {
  const { curve, level, kind } = checkOptions("bands", options, RULES);
  const term = curve === undefined ? model : yield* curveOf(solution, curve, data);
  const scatter = kind === "prediction" ? scatterOf(new Table(data), term, precision, options) : undefined;
  return yield* bandsOf(solution, term, data, level, scatter);
}

function scatterOf(table: Table, term: Term, ofFit: Precision, ofRows: Precision): (row: number) => number {
  const [option, other] =
    ofFit.errors === undefined ? (["weights", "errors"] as const) : (["errors", "weights"] as const);
  if (ofRows[other] !== undefined) throw new TypeError(`bands takes ${other} only if the fit did. Give ${option}.`);
  const source = table.perRow(option, ofRows[option] ?? carriedOver(option, ofFit[option] ?? 1, table));
  const rows = table.rowsOf([...readingsOf(term, table).map((reading) => reading.source), source]);
  const { values } = readColumn({ source, kind: "number" }, rows, () => false);
  const row = values.findIndex((value) => value < 0);
  if (row >= 0) throw new RangeError(`${option} must not be negative, but is ${values[row]} in row ${row}.`);
  return (i) => (option === "errors" ? values[i] ** 2 : 1 / values[i]);
}

/** One number for all, or a column that the new data have too, means the same for the new rows. An array does not. */
function carriedOver(option: string, given: PerRow, table: Table): PerRow {
  if (!isList(given) && (typeof given !== "string" || table.has(given))) return given;
  throw new TypeError(`A prediction band needs the ${option} of the new rows. Give bands the option ${option}.`);
}
