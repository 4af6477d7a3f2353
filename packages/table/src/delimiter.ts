// Finds the delimiter by trying each on the first lines.
import { type Classifier, isValue } from "./cells.js";
import { forEachRow, type Passage, passage, type Row } from "./rows.js";

/** In order of preference. A comma comes late, because it also occurs inside numbers and text. */
const PUNCTUATION = ["\t", ";", ",", "|", "，"];
/** The delimiter of a file with one column. It is a noncharacter, which no text holds. */
const NONE = "\uffff";

/** The sample reaches past any usual preamble. Long lines make it shorter, down to the least number. */
const SAMPLE = { lines: 1000, characters: 200_000, leastLines: 4 };

interface Trial {
  delimiter: string;
  /** The usual number of cells in a row. */
  width: number;
  /** Whether some row could name that many columns. */
  named: boolean;
  /** How many digits fall in cells that read as values. The right delimiter leaves the fewest stranded in text. */
  digits: number;
}

export function sampleOf(text: string, firstLine: number): Passage {
  let lines = SAMPLE.lines;
  for (;;) {
    const sample = passage(text, firstLine, firstLine + lines - 1);
    if (sample.text.length <= SAMPLE.characters || lines <= SAMPLE.leastLines) return sample;
    lines = Math.ceil(lines / 2);
  }
}

export function sampleRows(sample: Passage, delimiter: string): Row[] {
  const rows: Row[] = [];
  forEachRow(sample, delimiter, (row) => rows.push(row), true);
  return rows;
}

export function findDelimiter(sample: Passage, kindOf: Classifier): string {
  const attempt = (delimiter: string): Trial => trial(sampleRows(sample, delimiter), delimiter, kindOf);
  const splits = ({ width }: Trial): boolean => width > 1;
  const punctuated = PUNCTUATION.filter((mark) => sample.text.includes(mark))
    .map(attempt)
    .filter(splits);
  const named = punctuated.filter(({ named }) => named);
  if (named.length > 0) return best(named);
  // Without digits to judge by, a space is more likely part of a name than a delimiter.
  const spaced = [attempt(" ")].filter(splits).filter(({ digits }) => digits > 0);
  // One name above cells such as 1,5 is a column with decimal commas, unless the name has a delimiter in it.
  const single = punctuated.length > 0 && /[;\t]/.test(sample.text) ? [] : [attempt(NONE)];
  return best([...punctuated, ...spaced, ...single]);
}

function best(trials: Trial[]): string {
  return trials.sort((a, b) => b.digits - a.digits || Number(b.named) - Number(a.named))[0].delimiter;
}

function trial(rows: Row[], delimiter: string, kindOf: Classifier): Trial {
  const withValues = rows.filter(({ cells }) => cells.some((cell) => isValue(kindOf(cell))));
  const width = usualWidth(withValues.length > 0 ? withValues : rows);
  let [named, digits] = [false, 0];
  for (const { cells } of rows) {
    const values = cells.filter((cell) => isValue(kindOf(cell)));
    digits += values.join("").replace(/\D/g, "").length;
    // R leaves out the name of a first column that holds the names of the rows.
    const enough = cells.length >= width || cells.length >= Math.max(2, width - 1);
    named ||= enough && values.length === 0 && !cells.some(isUnsplit);
  }
  return { delimiter, width, named, digits };
}

/** Whether the cell looks like a row that another delimiter would split. */
function isUnsplit(cell: string): boolean {
  return /\d[,;|]\d/.test(cell);
}

/** The length of row that accounts for the most cells. */
function usualWidth(rows: Row[]): number {
  const totals = new Map<number, number>();
  for (const { cells } of rows) totals.set(cells.length, (totals.get(cells.length) ?? 0) + cells.length);
  return [...totals].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}
