// Reading holds every cell as a string for a while, so a table near these limits takes about three gigabytes.
import { TableError } from "./error.js";

const LIMITS = {
  "bytes or characters": 250_000_000,
  "characters in one line": 5_000_000,
  columns: 100_000,
  cells: 30_000_000,
  lines: 30_000_000,
};

export function checkLimit(unit: keyof typeof LIMITS, count: number): void {
  if (count <= LIMITS[unit]) return;
  const limit = LIMITS[unit].toLocaleString("en");
  throw new TableError(`The table is too large: the limit is ${limit} ${unit}. Save only the part that you need.`);
}

/** Counts the lines, and refuses too many or too long ones before any is parsed. */
export function countLines(text: string): number {
  let lines = 0;
  for (let start = 0; start < text.length; ) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    checkLimit("characters in one line", end - start);
    checkLimit("lines", ++lines);
    start = end;
  }
  return lines;
}
