// Totals and notes below a table would pass for observations, so they are refused until the caller decides.
import type { RawColumn } from "./body.js";
import { type Classifier, isValue } from "./cells.js";
import { TableError } from "./error.js";
import { excerpt } from "./header.js";
import { readingsOf } from "./numbers.js";

const SUMMARY =
  /^((grand |sub-?)?totals?( .+)?|sum|mean|average|avg|median|std\.? ?dev|summe|gesamt|mittelwert|somme|moyenne|totale|totaal|suma|合计|合計)[.:]?$/i;

/** A footer has no more rows than this. */
const MOST_ROWS = 20;
/** Fewer rows than this add up to the next one by chance too often. */
const LEAST_TERMS = 3;

export function refuseFooter(columns: RawColumn[], kindOf: Classifier): void {
  const { lines } = columns[0];
  if (columns.length === 1) return;
  const cellsAt = (row: number): string[] => columns.map(({ cells }) => cells[row]);
  let found: { row: number; what: string } | undefined;
  // Going up from the end, a footer lasts until the first row that is plainly data.
  for (let row = lines.length - 1; row > 0 && row >= lines.length - MOST_ROWS; row--) {
    const apart = lines[row] > lines[row - 1] + 1;
    if (isSummary(columns, row, kindOf) || addsUp(columns, row)) found = { row, what: "a row of totals" };
    else if (!isLoneText(cellsAt(row), kindOf)) break;
    else if (apart || isProse(columns[0].cells[row])) found = { row, what: "a note" };
  }
  if (!found) return;
  const line = lines[found.row];
  const remedies = [
    { purpose: "stop above it", options: { lastLine: line - 1 } },
    { purpose: "read it as data", options: { lastLine: lines.at(-1) } },
  ];
  const shown = excerpt({ cells: cellsAt(found.row), line });
  throw new TableError(`Line ${line} (${shown}) looks like ${found.what} below the data.`, { line, remedies });
}

function isLoneText([first, ...others]: string[], kindOf: Classifier): boolean {
  return kindOf(first) === "text" && !others.some(Boolean);
}

/** A label whose values are all missing has no colon and few words. */
function isProse(text: string): boolean {
  return /^\*|: |( \S+){3}/.test(text);
}

/** Whether the row's first word, before any value, is one like "Total" that no earlier row has. */
function isSummary(columns: RawColumn[], row: number, kindOf: Classifier): boolean {
  const label = columns.find(({ cells }) => kindOf(cells[row]) !== "missing")?.cells;
  if (!label || !SUMMARY.test(label[row]) || label.indexOf(label[row]) < row) return false;
  return columns.some(({ cells }) => isValue(kindOf(cells[row])));
}

/** Whether the row leaves a cell empty that no other row does, and each of its numbers is the sum of those above. */
function addsUp(columns: RawColumn[], row: number): boolean {
  if (row < LEAST_TERMS || !columns.some(({ cells }) => cells.indexOf("") === row)) return false;
  const numeric = columns.filter(({ cells }) => readingsOf(cells[row]));
  const isSum = (cells: string[], mark: "." | ","): boolean => {
    const value = (cell: string): number => readingsOf(cell)?.[mark] || 0;
    const sum = cells.slice(0, row).reduce((total, cell) => total + value(cell), 0);
    return sum !== 0 && Math.abs(value(cells[row]) / sum - 1) < 1e-9;
  };
  return numeric.length > 0 && numeric.every(({ cells }) => isSum(cells, ".") || isSum(cells, ","));
}
