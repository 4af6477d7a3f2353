// Settles what one cell cannot: whether 1,234 has decimals, and whether 01/02/2024 is in January.
// A column answers for itself if it can. Failing that, the rest of the file does, and failing that, custom or the caller.
import type { RawColumn } from "./body.js";
import { instantOf, writtenDate } from "./dates.js";
import { quote, type Remedy, TableError } from "./error.js";
import { readingsOf } from "./numbers.js";
import type { DateOrder, DecimalMark, TableOptions } from "./options.js";

/** A choice between two ways to read the cells of a column. */
interface Question<Way> {
  ways: [Way, Way];
  /** The cell's value in each way, NaN where that way is impossible. Undefined if the cell has no bearing. */
  values(cell: string): [number, number] | undefined;
  /** The way that can be assumed for a column with this doubtful cell, given what the other columns show. */
  assume(column: RawColumn, cell: string, elsewhere: Way | undefined): Way | undefined;
  doubt: string;
  remedies: Remedy[];
}

/** The first cell that allows only one way, or else the first that reads differently in the two. */
interface Evidence<Way> {
  way?: Way;
  doubtfulRow?: number;
}

function evidenceIn<Way>({ cells }: RawColumn, { ways, values }: Question<Way>): Evidence<Way> {
  let doubtfulRow: number | undefined;
  for (let row = 0; row < cells.length; row++) {
    const pair = values(cells[row]);
    if (!pair || Object.is(pair[0], pair[1])) continue;
    if (pair.some(Number.isNaN)) return { way: ways[Number.isNaN(pair[0]) ? 1 : 0] };
    doubtfulRow ??= row;
  }
  return { doubtfulRow };
}

function settle<Way>(columns: RawColumn[], question: Question<Way>): Map<RawColumn, Way> {
  const evidence = columns.map((column) => evidenceIn(column, question));
  const shown = question.ways.filter((way) => evidence.some((found) => found.way === way));
  const ways = columns.map((column, k): [RawColumn, Way] => {
    const { way, doubtfulRow: row } = evidence[k];
    if (row === undefined) return [column, way ?? question.ways[0]];
    const cell = column.cells[row];
    const assumed = shown.length < 2 ? question.assume(column, cell, shown[0]) : undefined;
    if (assumed !== undefined) return [column, assumed];
    const line = column.lines[row];
    const reason = `In line ${line}, column ${quote(column.name)}, ${quote(cell)} is ambiguous: ${question.doubt}.`;
    throw new TableError(reason, { line, column: column.name, remedies: question.remedies });
  });
  return new Map(ways);
}

export function decimalMarks(
  columns: RawColumn[],
  delimiter: string,
  options: TableOptions,
): Map<RawColumn, DecimalMark> {
  const { decimal, onNote } = options;
  if (decimal) return new Map(columns.map((column) => [column, decimal]));
  return settle<DecimalMark>(columns, {
    ways: [".", ","],
    values(cell) {
      const readings = /[.,．，]/.test(cell) ? readingsOf(cell) : undefined;
      return readings && [readings["."], readings[","]];
    },
    assume({ cells, name }, cell, elsewhere) {
      const written = /[,，]/.test(cell) ? "," : ".";
      if (delimiter === "," && written === ".") return elsewhere === "," ? undefined : ".";
      if (elsewhere) return elsewhere;
      // Spreadsheets separate by semicolons just where the comma is the decimal mark.
      const customary = delimiter === ";" ? "," : ".";
      // Beside a whole number such as 87, the cell 1.234 may well be a count too.
      if (written !== customary || cells.some((other) => /^-?[1-9]\d{0,2}$/.test(other))) return undefined;
      onNote?.(`In column ${quote(name)}, ${quote(cell)} was read as having three decimals.`);
      return customary;
    },
    doubt: "its mark may start the decimals or separate thousands",
    remedies: [
      { purpose: "take the point as the decimal mark", options: { decimal: "." } },
      { purpose: "take the comma as the decimal mark", options: { decimal: "," } },
    ],
  });
}

export function dateOrders(columns: RawColumn[], { dateOrder }: TableOptions): Map<RawColumn, DateOrder> {
  if (dateOrder) return new Map(columns.map((column) => [column, dateOrder]));
  return settle<DateOrder>(columns, {
    ways: ["dmy", "mdy"],
    values(cell) {
      const date = /^\d{4}/.test(cell) ? undefined : writtenDate(cell);
      return date && [instantOf(date, "dmy"), instantOf(date, "mdy")];
    },
    // Wherever dates are written with points, the day comes first.
    assume: (_, cell, elsewhere) => elsewhere ?? (/^\d+\./.test(cell) ? "dmy" : undefined),
    doubt: "the day or the month may come first",
    remedies: [
      { purpose: "put the day first", options: { dateOrder: "dmy" } },
      { purpose: "put the month first", options: { dateOrder: "mdy" } },
    ],
  });
}
