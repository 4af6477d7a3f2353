// Compares each of a file's first rows with its data, which is how the header is told from what surrounds it.
import { type Classifier, isValue, prevailingKind } from "./cells.js";
import type { Row } from "./rows.js";

/** How a row compares with the data. */
export interface Likeness {
  row: Row;
  /** It has a value where the data have that kind of value, and nothing that clashes with them. */
  data: boolean;
  /** It has a cell for every column in use. The first may be empty, as above the row names of R and pandas. */
  full: boolean;
  /** It has at least one word and no values. */
  words: boolean;
  /** Its first cell that is not of the kind of value that the data have there. */
  clash?: string;
}

export function compare(
  rows: Row[],
  kindOf: Classifier,
): { likenesses: Likeness[]; width: number; hasValues: boolean } {
  // A preamble may hold values too, so the later half of the rows with values stands for the data.
  const withValues = rows.filter(({ cells }) => cells.some((cell) => isValue(kindOf(cell))));
  const typical = (withValues.length > 0 ? withValues : rows).filter((_, k, { length }) => k >= (length - 2) / 2);
  const longest = typical.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const columns = Array.from({ length: longest }, (_, k) => typical.map(({ cells }) => cells[k] ?? ""));
  const kinds = columns.map((cells) => prevailingKind(cells, kindOf));
  const used = columns.flatMap((cells, k) => (2 * cells.filter(Boolean).length >= cells.length ? [k] : []));
  const valued = kinds.flatMap((kind, k) => (isValue(kind) ? [k] : []));

  const likenesses = rows.map((row): Likeness => {
    const own = row.cells.map(kindOf);
    const clashing = valued.find((k) => own[k] !== kinds[k] && (own[k] ?? "missing") !== "missing");
    return {
      row,
      clash: clashing === undefined ? undefined : row.cells[clashing],
      data: clashing === undefined && valued.some((k) => own[k] === kinds[k]),
      full: used.every((k) => row.cells[k] || (k === 0 && used.length > 1)),
      words: own.includes("text") && !own.some(isValue),
    };
  });
  return { likenesses, width: (used.at(-1) ?? 0) + 1, hasValues: valued.length > 0 };
}
