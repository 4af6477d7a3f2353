// Splits text into rows with d3-dsv, and says on which line each row begins.
import { dsvFormat } from "d3-dsv";
import { TableError } from "./error.js";
import type { TableOptions } from "./options.js";

export interface Row {
  /** Without the spaces around them. */
  cells: string[];
  line: number;
}

/** Consecutive lines of the file. */
export interface Passage {
  text: string;
  firstLine: number;
}

/** The lines from `firstLine` to `lastLine`. */
export function passage(text: string, firstLine: number, lastLine = Infinity): Passage {
  const start = offsetAfter(text, 0, firstLine - 1);
  const end = lastLine === Infinity ? text.length : offsetAfter(text, start, lastLine - firstLine + 1);
  return { text: text.slice(start, end), firstLine };
}

function offsetAfter(text: string, start: number, lines: number): number {
  let offset = start;
  for (let k = 0; k < lines && offset < text.length; k++) offset = text.indexOf("\n", offset) + 1 || text.length;
  return offset;
}

/** Empties the lines that the caller leaves out, so that the others keep their numbers. */
export function withoutSkipped(text: string, { skipLines = [], lastLine }: TableOptions): string {
  const kept = passage(text, 1, lastLine).text;
  if (skipLines.length === 0) return kept;
  const skipped = new Set(skipLines);
  let line = 0;
  return kept.replace(/[^\n]*\n?/g, (content) => (skipped.has(++line) ? "\n" : content));
}

/**
 * Visits each row that holds anything. A quote that is never closed is an error, unless `lenient` is set, as it is
 * for a sample that may end anywhere or be split by the wrong delimiter.
 */
export function forEachRow(source: Passage, delimiter: string, visit: (row: Row) => void, lenient = false): void {
  const spaced = delimiter === " " ? { ...source, text: singleSpaced(source.text) } : source;
  const quoted = spaced.text.includes('"');
  let next = source.firstLine;
  dsvFormat(delimiter).parseRows(quoted ? withStrictQuotes(spaced, delimiter, lenient) : spaced.text, (cells) => {
    const line = next++;
    for (let k = 0; k < cells.length; k++) {
      if (quoted) next += lineBreaks(cells[k]);
      cells[k] = trim(cells[k]);
    }
    if (!isDecoration(cells)) visit({ cells, line });
    return null;
  });
}

function lineBreaks(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

const ESCAPE = 0x1b;

/** Spaces, control characters and characters of no width, which come with text from web pages and old exports. */
function isInvisible(code: number): boolean {
  const padding = code <= 0x20 && code !== ESCAPE;
  return padding || (code >= 0xa0 && /[\s\u200b\u200e\u200f\u2060]/.test(String.fromCharCode(code)));
}

function trim(cell: string): string {
  let [start, end] = [0, cell.length];
  while (start < end && isInvisible(cell.charCodeAt(start))) start++;
  while (end > start && isInvisible(cell.charCodeAt(end - 1))) end--;
  return cell.slice(start, end);
}

/** An empty row, a ruled line, or the fence around a block of Markdown. */
function isDecoration(cells: string[]): boolean {
  return cells.every((cell) => cell === "" || /^(:?[-=_+]{3,}:?|:-+:?|-+:|(```|~~~)\w*)$/.test(cell));
}

function singleSpaced(text: string): string {
  return text.replace(/("[^"\n]*")|[ \t]+/g, (_, quoted) => quoted ?? " ").replace(/^ | $/gm, "");
}

/**
 * The parser expects quotes exactly as RFC 4180 has them, and misreads others without a word. This drops the spaces
 * around a quoted cell, and protects a cell that only begins with a quotation, such as `"Big" sample`.
 */
function withStrictQuotes({ text, firstLine }: Passage, delimiter: string, lenient: boolean): string {
  const isEdge = (at: number): boolean => at < 0 || at >= text.length || text[at] === delimiter || text[at] === "\n";
  const isPadding = (at: number): boolean => (text[at] === " " || text[at] === "\t") && !isEdge(at);
  const pieces: string[] = [];
  let copied = 0;
  for (let open = text.indexOf('"'), end = 0; open >= 0; open = text.indexOf('"', end)) {
    let start = open;
    while (isPadding(start - 1)) start--;
    end = open + 1;
    if (!isEdge(start - 1)) continue;

    const close = closingQuote(text, open);
    end = close + 1;
    while (isPadding(end)) end++;
    const whole = close >= 0 && isEdge(end);
    if (whole && start === open && end === close + 1) continue;
    if (!whole && (close < 0 || text.slice(open, close).includes("\n"))) {
      if (!lenient) throw unclosedQuote(firstLine + lineBreaks(text.slice(0, open)));
      end = open + 1;
    }
    while (!isEdge(end)) end++;
    const cell = whole ? text.slice(open, close + 1) : `"${text.slice(open, end).replaceAll('"', '""')}"`;
    pieces.push(text.slice(copied, start), cell);
    copied = end;
  }
  return pieces.join("") + text.slice(copied);
}

function closingQuote(text: string, open: number): number {
  let close = text.indexOf('"', open + 1);
  while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
  return close;
}

function unclosedQuote(line: number): TableError {
  return new TableError(`A quote opens a cell in line ${line} and does not close it. Add or remove a quote.`, { line });
}
