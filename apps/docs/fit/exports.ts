// What a user takes away: two CSV files, and a program. Their text must never run, in a spreadsheet or in JavaScript.
import { csvFormatRows } from "d3-dsv";
import { cellText, isMissing } from "./format.js";
import type { Cell, Job, Outcome } from "./messages.js";

/** Pasted text up to this length goes into the program itself. */
const LONGEST_INLINE = 1000;

/**
 * A spreadsheet runs a cell that begins with =, +, - or @, and an apostrophe before it prevents that. One that is set
 * to split at semicolons or tabs begins a new cell after each of those, so they are guarded too.
 */
function inert(text: string): string {
  return text.replace(/(?<=^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g, "'");
}

function csv(rows: (Cell | undefined)[][]): string {
  const written = (cell: Cell = null): string => {
    if (isMissing(cell)) return "";
    return Number.isFinite(cell) ? String(cell) : inert(cellText(cell));
  };
  // Without a byte-order mark, Excel does not read the file as UTF-8.
  return `\ufeff${csvFormatRows(rows.map((row) => row.map(written)))}\n`;
}

export function estimatesCsv({ estimates, status }: Outcome): string {
  const limits = ["Wald", "profile"].flatMap((kind) => [`${kind} 2.5%`, `${kind} 97.5%`]);
  const rows = estimates.map(({ name, value, standardError, pValue, wald, profile, flag }) => {
    return [name, value, standardError, pValue, ...wald, profile?.[0], profile?.[1], flag, status];
  });
  return csv([["parameter", "estimate", "standard error", "p-value", ...limits, "flag", "status"], ...rows]);
}

/** The row's number comes first, so that no line begins with a minus sign even if a spreadsheet does not split it. */
export function rowsCsv({ rows, inputs, observed, fitted, residuals, picture }: Outcome): string {
  const columns = [...Object.values(inputs), observed, fitted, residuals];
  const lines = rows.map((place, row) => [place, ...columns.map((cells) => cells[row])]);
  return csv([["row", ...Object.keys(inputs), picture.response, "fitted", "residual"], ...lines]);
}

/** JSON is JavaScript. The further escapes keep it whole inside a script element, and make hidden characters show. */
function literal(value: unknown): string {
  const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value).replace(/<(?=[/!])|[\p{Cf}\u2028\u2029]/gu, (found) =>
    found.split("").map(escaped).join(""),
  );
}

export function program({ source, options, start, omit }: Job, model: string): string {
  const inline = typeof source === "string" && source.length <= LONGEST_INLINE;
  const file = typeof source === "string" ? "data.csv" : source.name;
  const given = (value: object): boolean => Object.keys(value).length > 0;
  return [
    ...(inline ? [] : ['import { readFileSync } from "node:fs";']),
    'import { fit, readTable } from "arcopt";',
    "",
    ...(!inline && typeof source === "string" ? ["// Save the text that you pasted as data.csv."] : []),
    `const contents = ${inline ? literal(source) : `readFileSync(${literal(file)})`};`,
    "const result = fit({",
    `  model: ${literal(model)},`,
    `  data: readTable(contents${given(options) ? `, ${literal(options)}` : ""}),`,
    ...(given(start) ? [`  start: ${literal(start)},`] : []),
    ...(omit ? ['  missing: "omit",'] : []),
    "});",
    "console.log(result.summary());",
    "if (result.converged) console.log(result.profileIntervals());",
    "",
  ].join("\n");
}
