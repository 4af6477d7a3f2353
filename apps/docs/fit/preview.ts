// A first look at a table: what its columns hold, and a model to begin with.
import { isMissing } from "./format.js";
import type { Cell, Columns, Preview } from "./messages.js";

const ROWS_SHOWN = 4;

function kindOf(cells: Cell[]): string {
  const cell = cells.find((cell) => !isMissing(cell));
  if (cell instanceof Date) return "dates";
  if (cell === undefined) return "empty";
  return typeof cell === "string" ? "text" : `${typeof cell}s`;
}

export function previewOf(data: Columns, notes: string[]): Preview {
  const columns = Object.entries<Cell[]>(data).map(([name, cells]) => ({
    name,
    kind: kindOf(cells),
    missing: cells.filter(isMissing).length,
    first: cells.slice(0, ROWS_SHOWN),
  }));
  return { rows: Object.values(data)[0].length, columns, notes };
}

/** A straight line through the last column of numbers, against the column of numbers or dates before it. */
export function suggestModel(data: Columns): string {
  const having = (kind: string): string[] => Object.keys(data).filter((name) => kindOf(data[name]) === kind);
  const [y, x] = [...having("dates"), ...having("numbers")].reverse();
  if (having("numbers").length === 0) throw new RangeError("The table has no column of numbers to fit.");
  const written = (name: string): string => (/^[\p{L}_][\p{L}\d_]*$/u.test(name) ? name : `\`${name}\``);
  const unused = (name: string): string => (Object.hasOwn(data, name) ? unused(`${name}0`) : name);
  return `${written(y)} ~ ${unused("a")}${x === undefined ? "" : ` + ${unused("b")} * ${written(x)}`}`;
}
