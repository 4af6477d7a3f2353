// Gathers the rows below the header into columns of text, and checks that they form a table.
import { type Classifier, isValue, tidy } from "./cells.js";
import { quote, type Remedy, skipping, TableError } from "./error.js";
import { excerpt, isComment, isUnits, placeholder } from "./header.js";
import type { TableOptions } from "./options.js";
import { forEachRow, type Passage, type Row } from "./rows.js";

export interface RawColumn {
  name: string;
  cells: string[];
  /** The line of each cell. All columns share one array. */
  lines: number[];
}

export interface Body {
  columns: RawColumn[];
  /** The row that ends soonest, if it lacks any cell. */
  shortest?: Row;
}

/** With `names` and no header, the header is a row of those names in line 0. */
export function gather(
  source: Passage,
  delimiter: string,
  header: Row,
  kindOf: Classifier,
  options: TableOptions,
): Body {
  const width = header.cells.length;
  const lines: number[] = [];
  const columns = header.cells.map((name): RawColumn => ({ name: tidy(name), cells: [], lines }));
  const comments: number[] = [];
  let shortest: Row | undefined;
  let usualLength: number | undefined;
  let overlong: Row | undefined;

  forEachRow(source, delimiter, (row) => {
    const { cells, line } = row;
    if (line <= header.line) return;
    if (isComment(row) && (cells.length !== width || !cells.some((cell) => isValue(kindOf(cell))))) {
      comments.push(line);
    } else if (lines.length === 0 && line === header.line + 1 && width > 1 && isUnits(row)) {
      options.onNote?.(`Line ${line} (${excerpt(row)}) was left out as a row of units.`);
    } else {
      if (cells.length > width && cells.slice(width).some(Boolean)) throw tooLong(row, header, delimiter, options);
      if (cells.length < (shortest?.cells.length ?? width)) shortest = row;
      usualLength ??= Math.max(width, cells.length);
      if (cells.length > usualLength) overlong ??= row;
      for (let k = 0; k < width; k++) columns[k].cells.push(cells[k] ?? "");
      lines.push(line);
    }
  });

  // An empty cell too many is harmless, unless it may be the last column's, pushed along by a stray delimiter.
  if (overlong && columns[width - 1].cells.includes("") && overlong.cells[width - 1]) {
    throw tooLong(overlong, header, delimiter, options);
  }
  const gap = width === 1 ? lines.find((line, row) => row > 0 && line > lines[row - 1] + 1) : undefined;
  if (gap) options.onNote?.(`Empty lines, such as line ${gap - 1}, were left out rather than read as missing values.`);
  if (comments.length === 1) options.onNote?.(`Line ${comments[0]} was left out as a comment.`);
  if (comments.length > 1) options.onNote?.(`${comments.length} comments were left out, from line ${comments[0]} on.`);
  return { columns, shortest };
}

function tooLong(row: Row, header: Row, delimiter: string, options: TableOptions): TableError {
  const { line, cells } = row;
  const remedies: Remedy[] = [skipping(line, options)];
  // R and pandas print row names without a header. Between commas, a decimal comma is the likelier cause.
  const hasRowNames = line === header.line + 1 && cells.length === header.cells.length + 1 && delimiter !== ",";
  if (hasRowNames && header.line > 0) {
    const names = { headerLine: header.line, names: ["row", ...header.cells] };
    remedies.unshift({ purpose: "name a first column that the header leaves out", options: names });
  }
  const hint =
    delimiter === "," ? "A cell that holds a comma, even a decimal comma," : "A cell that holds the delimiter";
  return new TableError(`${countsDiffer(row, header)} ${hint} must be in quotes.`, { line, remedies });
}

function countsDiffer(row: Row, header: Row): string {
  const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? "" : "s"}`;
  const [has, wanted] = [count(row.cells.length, "cell"), count(header.cells.length, "column")];
  return `Line ${row.line} (${excerpt(row)}) has ${has}, but the table has ${wanted}.`;
}

/**
 * A row may leave out remarks at its end. If it lacks values, nothing shows which ones, and it may be cut short. If no
 * row reaches a named column, the header was split in another way than the data.
 */
export function checkShortest(
  { columns, shortest }: Body,
  header: Row,
  kindOf: Classifier,
  options: TableOptions,
): void {
  if (!shortest || options.fill) return;
  const lacking = columns.slice(shortest.cells.length);
  const isOptional = ({ name, cells }: RawColumn): boolean =>
    (!name || cells.some(Boolean)) && !cells.some((cell) => isValue(kindOf(cell)));
  if (lacking.every(isOptional)) return;
  const fill: Remedy = { purpose: "take the last cells of a short row as missing", options: { fill: true } };
  const { line } = shortest;
  throw new TableError(countsDiffer(shortest, header), { line, remedies: [fill, skipping(line, options)] });
}

/** Leaves out the columns that have neither a name nor a cell, and gives the others distinct names. */
export function named(columns: RawColumn[], header: Row, options: TableOptions): RawColumn[] {
  const taken = new Set<string>();
  const repeated: string[] = [];
  const names = columns.map(({ name }, k) => {
    if (name && taken.has(name)) repeated.push(name);
    let free = name || placeholder(k);
    while (taken.has(free)) free = `${free}_${k + 1}`;
    taken.add(free);
    return free;
  });
  if (repeated.length > 0) {
    const [column] = repeated;
    const line = header.line || undefined;
    const remedy = { purpose: "tell them apart", options: line ? { headerLine: line, names } : { names } };
    throw new TableError(`Two columns are named ${quote(column)}.`, { line, column, remedies: [remedy] });
  }
  return columns.flatMap((column, k) => {
    if (column.name) return [column];
    if (!column.cells.some(Boolean)) return [];
    options.onNote?.(`Column ${k + 1} has no name, and was called ${quote(names[k])}.`);
    return [{ ...column, name: names[k] }];
  });
}
