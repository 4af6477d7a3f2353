import { checkShortest, gather, named } from "./body.js";
import { type Classifier, classifier } from "./cells.js";
import { convert, type TableColumn } from "./columns.js";
import { textOf } from "./decode.js";
import { findDelimiter, sampleOf, sampleRows } from "./delimiter.js";
import { quote, TableError } from "./error.js";
import { refuseFooter } from "./footer.js";
import { excerpt, findHeader } from "./header.js";
import { checkLimit, countLines } from "./limits.js";
import { checkOptions, type TableOptions } from "./options.js";
import { passage, type Row, withoutSkipped } from "./rows.js";

/**
 * Reads a table of delimited text, such as a CSV file, as an object with an array for each column.
 *
 * It works out the encoding, the delimiter, the header, the decimal mark and the kind of each column. Where the file
 * leaves one of them in doubt, or a cell cannot be read, it throws a `TableError` that names the option to pass.
 *
 * @param input - The contents of the file. Bytes are better than a string, since they still show the encoding.
 */
export function readTable(
  input: string | ArrayBuffer | ArrayBufferView,
  options: TableOptions = {},
): Record<string, TableColumn> {
  checkOptions(options);
  const kindOf = classifier(options);
  const whole = textOf(input, options);
  const lines = Math.min(countLines(whole), options.lastLine ?? Infinity);
  const text = withoutSkipped(whole, options);

  const { delimiter, header, firstLine } = layoutOf(text, kindOf, options);
  checkLimit("columns", header.cells.length);
  checkLimit("cells", header.cells.length * (lines - header.line));
  const body = gather(passage(text, firstLine), delimiter, header, kindOf, options);
  if (body.columns[0].cells.length === 0) throw noRows(text, header);
  const columns = named(body.columns, header, options);
  if (options.lastLine === undefined) refuseFooter(columns, kindOf);
  checkShortest(body, header, kindOf, options);
  return convert(columns, delimiter, kindOf, options);
}

/** `firstLine` is where parsing begins: at the header, or at the data if there is none. */
function layoutOf(
  text: string,
  kindOf: Classifier,
  options: TableOptions,
): { delimiter: string; header: Row; firstLine: number } {
  const { headerLine, names, onNote } = options;
  // Excel takes the delimiter from a first line such as "sep=;".
  const declared = /^"?sep=([^"\n])"?[,;\t]*\n/i.exec(text)?.[1];
  const top = headerLine ?? (declared ? 2 : 1);
  const sample = sampleOf(text, top);
  const delimiter = options.delimiter ?? declared ?? findDelimiter(sample, kindOf);
  const rows = sampleRows(sample, delimiter);
  if (headerLine && rows[0]?.line !== headerLine) {
    throw new TableError(`The option headerLine is ${headerLine}, but there is nothing to read in that line.`);
  }
  if (rows.length === 0 || !/[^\s,;]/.test(sample.text)) {
    throw new TableError("The file is empty, or begins with nothing but empty rows.");
  }
  checkLimit("columns", rows[0].cells.length);
  if (names) return { delimiter, header: { cells: [...names], line: headerLine ?? 0 }, firstLine: top };

  const header = headerLine ? rows[0] : findHeader(rows, delimiter, kindOf, options);
  const above = rows.filter(({ line }) => line < header.line);
  if (above.length > 0) {
    onNote?.(`The header is in line ${header.line}. The text above it (${excerpt(above[0])}) was left out.`);
  }
  return { delimiter, header, firstLine: header.line };
}

function noRows(text: string, header: Row): TableError {
  if (/^[^\n]+\.(csv|tsv|txt|dat|xlsx?)$/i.test(text)) {
    return new TableError(`${quote(text)} looks like the name of a file. Pass the file's contents instead.`);
  }
  return new TableError(`The table has the columns ${excerpt(header)}, but no rows.`);
}
