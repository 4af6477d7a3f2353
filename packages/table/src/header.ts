// Finds the row that names the columns, below whatever title or details a file begins with.
import { type Classifier, isValue } from "./cells.js";
import { headerAt, quote, type Remedy, skipping, TableError } from "./error.js";
import { compare, type Likeness } from "./likeness.js";
import type { TableOptions } from "./options.js";
import type { Row } from "./rows.js";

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
  const worded = top.filter(({ full, words }) => full && words);
  const candidates = worded
    .filter(({ row }) => !isRemark(row))
    .filter(({ row, clash }, k) => k === 0 || (clash && !isUnits(row) && !isFlawedData(row, clash, likenesses)));
  const header =
    lastOf(candidates, likenesses, options) ??
    commentedHeader(top.at(-1)?.row, width) ??
    irregularHeader(top, width) ??
    worded.find(({ row }) => row === top.at(-1)?.row && !isComment(row))?.row;
  if (!header) throw noHeader(likenesses, width);
  refuseTableAbove(header, rows, kindOf);
  return header;
}

/** A row such as `control,#DIV/0!` has only words, but shares one with other rows, or has a failed number. */
function isFlawedData({ cells, line }: Row, clash: string, all: Likeness[]): boolean {
  const recurs = all.some(({ row }) => row.line > line && cells.some((cell, k) => cell && cell === row.cells[k]));
  // A first cell proves nothing by occurring above, since a setting may have the name of a column.
  const occurred = clash !== cells[0] && all.some((other) => other.row.line < line && other.clash === clash);
  return recurs || occurred || /^[#<>~]/.test(clash);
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
function isRemark({ cells: [first, second = ""] }: Row): boolean {
  return /^(#(?!$| of )|\/\/)/.test(first) || (/:( |$)/.test(first) && !/:( |$)/.test(second));
}

/** Of several rows that could be the header it is the last, if a gap sets it apart from the others but not from the data. */
function lastOf(candidates: Likeness[], all: Likeness[], options: TableOptions): Row | undefined {
  if (candidates.length < 2) return candidates[0]?.row;
  const [{ row: first }, { row: last, clash = "" }] = candidates.slice(-2);
  const between = all.filter(({ row }) => row.line > first.line && row.line < last.line);
  const hasEmptyLine = between.length < last.line - first.line - 1;
  const hasGap = hasEmptyLine || between.some(({ row, full }) => !full && row.cells.length < last.cells.length);
  if (hasGap && all.some(({ row }) => row.line === last.line + 1)) return last;
  const remedies: Remedy[] = [
    {
      purpose: `take the names from line ${first.line} and leave out line ${last.line}`,
      options: { headerLine: first.line, ...skipping(last.line, options).options },
    },
    headerAt(last.line),
    { purpose: `read ${quote(clash)} as missing`, options: { missing: [...(options.missing ?? []), clash] } },
  ];
  throw new TableError(
    `Both line ${first.line} (${excerpt(first)}) and line ${last.line} (${excerpt(last)}) could be the header. ` +
      `One may be a title or a row of units, or else ${quote(clash)} is a cell of data that cannot be read.`,
    { line: last.line, remedies },
  );
}

/** A title or a setting has a word in it, so a row of nothing but values belongs to another table. */
function refuseTableAbove(header: Row, rows: Row[], kindOf: Classifier): void {
  const isData = (cells: string[]): boolean => cells.length > 1 && cells.every((cell) => isValue(kindOf(cell)));
  const stray = rows.find(({ line, cells }) => line < header.line && isData(cells.filter(Boolean)));
  if (!stray) return;
  const remedies = [
    { purpose: "read the first table", options: { lastLine: header.line - 1 } },
    { purpose: "read the second", options: { headerLine: header.line } },
  ];
  const reason = `The file seems to hold two tables: line ${stray.line} has data, and line ${header.line} begins anew.`;
  throw new TableError(reason, { line: header.line, remedies });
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
  const wide = top.filter((likeness) => likeness.clash && !isRemark(likeness.row) && 2 * count(likeness) > width);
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
