// Finds the row that names the columns, below whatever title or details a file begins with.
import { type Classifier, isValue, prevailingKind } from "./cells.js";
import { headerAt, quote, type Remedy, skipping, TableError } from "./error.js";
import type { TableOptions } from "./options.js";
import type { Row } from "./rows.js";

/** How a row compares with the data. */
interface Likeness {
  row: Row;
  /** It has a value where the data have that kind of value, and nothing that clashes with them. */
  data: boolean;
  /** It has a cell for every column in use. The first may be empty, as above the row names of R and pandas. */
  full: boolean;
  /** It has at least one word and no values. */
  words: boolean;
  /** It has a word where the data have values. */
  clashes: boolean;
}

export function placeholder(column: number): string {
  return `column${column + 1}`;
}

export function isComment({ cells }: Row): boolean {
  return /^(#+|\/\/)(\s|$)/.test(cells[0]) || (cells.length === 1 && /^#[^!?/]*$/.test(cells[0]));
}

/** A row such as `(s),[mV]` or `-,-`, in which no cell could be a name or a measurement. */
export function isUnits({ cells }: Row): boolean {
  return cells.every((cell) => /^(|-|\((?![\d.,]+\)).*\)|\[.*\])$/.test(cell));
}

/** `rows` are the first rows of the file. */
export function findHeader(rows: Row[], delimiter: string, kindOf: Classifier, options: TableOptions): Row {
  const { likenesses, width, hasValues } = compare(delimiter === " " ? rows.map(withHashJoined) : rows, kindOf);
  const top = hasValues ? aboveData(likenesses) : likenesses;
  const candidates = top.filter(({ row, full, words }) => full && words && !isRemark(row));
  // Below the first candidate, a row of labels whose values are all missing is data.
  const found = candidates.filter(({ row, clashes }, k) => k === 0 || (clashes && !isUnits(row)));
  if (found.length > 0) return lastOf(found, likenesses, options);

  const header = commentedHeader(top.at(-1)?.row, width) ?? irregularHeader(top, width);
  if (header) return header;
  throw noHeader(likenesses, width);
}

function compare(rows: Row[], kindOf: Classifier): { likenesses: Likeness[]; width: number; hasValues: boolean } {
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
    const clashes = valued.some((k) => own[k] !== kinds[k] && (own[k] ?? "missing") !== "missing");
    return {
      row,
      clashes,
      data: !clashes && valued.some((k) => own[k] === kinds[k]),
      full: used.every((k) => row.cells[k] || (k === 0 && used.length > 1)),
      words: own.includes("text") && !own.some(isValue),
    };
  });
  return { likenesses, width: (used.at(-1) ?? 0) + 1, hasValues: valued.length > 0 };
}

/** The rows above the first that is surely data. Before any header, a short row such as `Run,4` is not. */
function aboveData(likenesses: Likeness[]): Likeness[] {
  let named = false;
  for (const [k, { row, data, full, words }] of likenesses.entries()) {
    if (isRemark(row)) continue;
    if (data && (full || named)) return likenesses.slice(0, k);
    named ||= full && words;
  }
  return likenesses;
}

/** A comment, or a detail such as `Operator:,Kim`. A first column called "#" or "# of cells" is neither. */
function isRemark({ cells }: Row): boolean {
  const [first, second] = cells;
  return /^(#(?!$| of )|\/\/)/.test(first) || (first.endsWith(":") && !second?.endsWith(":"));
}

/** Of several rows that could be the header it is the last, if a gap sets it apart from the others. */
function lastOf(candidates: Likeness[], all: Likeness[], options: TableOptions): Row {
  const [first, last] = [candidates.at(-2)?.row, (candidates.at(-1) as Likeness).row];
  if (!first) return last;
  const between = all.filter(({ row }) => row.line > first.line && row.line < last.line);
  const hasEmptyLine = between.length < last.line - first.line - 1;
  if (hasEmptyLine || between.some(({ row, full }) => !full && row.cells.length < last.cells.length)) return last;
  const remedies: Remedy[] = [
    {
      purpose: `take the names from line ${first.line} and leave out line ${last.line}`,
      options: { headerLine: first.line, ...skipping(last.line, options).options },
    },
    headerAt(last.line),
  ];
  throw new TableError(
    `Both line ${first.line} (${excerpt(first)}) and line ${last.line} (${excerpt(last)}) could be the header. ` +
      "One of them may be a title or a row of units.",
    { line: last.line, remedies },
  );
}

/** Where spaces separate cells, the "# " that opens a comment would make a cell of its own. */
function withHashJoined(row: Row): Row {
  const [first, second = "", ...others] = row.cells;
  return first === "#" ? { ...row, cells: [`# ${second}`, ...others] } : row;
}

/** NumPy and gnuplot put the names in a comment just above the data. */
function commentedHeader(row: Row | undefined, width: number): Row | undefined {
  if (!row?.cells[0].startsWith("#")) return undefined;
  const cells = row.cells.with(0, row.cells[0].replace(/^#+\s*/, ""));
  return cells.length === width && cells.every((cell) => cell && !cell.includes(":")) ? { ...row, cells } : undefined;
}

/** A header that has numbers among its names, as in `dose,1,2,3`, or that leaves a few columns without a name. */
function irregularHeader(top: Likeness[], width: number): Row | undefined {
  const count = ({ row }: Likeness): number => row.cells.filter(Boolean).length;
  const wide = top.filter((likeness) => likeness.clashes && !isRemark(likeness.row) && 2 * count(likeness) > width);
  const worded = wide.filter(({ words }) => words);
  if (worded.length > 0) return worded.sort((a, b) => count(b) - count(a))[0].row;
  // A cell that has digits and is no value, such as "<0.1", marks a row of data with a flaw.
  return wide.find(({ row, full }) => full && /^\D*$/.test(row.cells[0]) && row.cells[0] !== "")?.row;
}

function noHeader(likenesses: Likeness[], width: number): TableError {
  const first = (likenesses.find(({ full, row }) => full && !isRemark(row)) ?? likenesses[0]).row;
  const later = likenesses.find(({ row, full, words }) => full && words && row.line > first.line)?.row;
  const names = Array.from({ length: width }, (_, k) => placeholder(k));
  const above = likenesses.map(({ row }) => row).filter((row) => row.line < first.line && !isComment(row));
  const skipLines = above.length > 0 ? { skipLines: above.map(({ line }) => line) } : {};
  const remedies: Remedy[] = [
    ...(later ? [headerAt(later.line)] : []),
    { purpose: "read a file without a header", options: { names, ...skipLines } },
    headerAt(first.line),
  ];
  const reason = `The table seems to have no header: line ${first.line} (${excerpt(first)}) looks like data.`;
  return new TableError(reason, { line: first.line, remedies });
}

export function excerpt({ cells }: Row): string {
  return quote(cells.filter(Boolean).join(", "));
}
