// Numbers as people and spreadsheets write them, under either decimal mark.
import type { DecimalMark } from "./options.js";

/** What a cell is worth if the decimal mark is a point, and if it is a comma. NaN rules that mark out. */
export interface Readings extends Record<DecimalMark, number> {
  /** A percent or currency sign, or nothing. */
  unit: string;
}

/** Nearly every number looks like this, and needs none of the work below. */
const PLAIN = {
  ".": /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/,
  ",": /^[+-]?\d+(?:,\d+)?(?:[eE][+-]?\d+)?$/,
};

/** A column with three decimals can consist of such cells, each of which must be read both ways. */
const DOUBTFUL = /^-?[1-9]\d{0,2}[.,]\d{3}$/;

/** No number with separators or signs around it is longer, so a long text costs no matching. */
const LONGEST = 400;

/** Groups of three digits, or of two and a last one of three as in India. */
const GROUPED = /^[1-9]\d{0,2}([ '’.,])(?:(?:\d{3}\1)*|(?:\d{2}\1)+)\d{3}$/;

export function isPlainNumber(cell: string, mark: DecimalMark): boolean {
  return PLAIN[mark].test(cell);
}

export function plainNumber(cell: string, mark: DecimalMark): number {
  return Number(mark === "." ? cell : cell.replace(",", "."));
}

/** Undefined if the cell is no number under either mark. */
export function readingsOf(cell: string): Readings | undefined {
  if (cell.length > LONGEST) return undefined;
  if (/^-?\d+$/.test(cell)) return { ".": Number(cell), ",": Number(cell), unit: "" };
  if (DOUBTFUL.test(cell)) {
    const [decimal, grouped] = [plainNumber(cell, ","), Number(cell.replace(/[.,]/, ""))];
    return cell.includes(".") ? { ".": decimal, ",": grouped, unit: "" } : { ".": grouped, ",": decimal, unit: "" };
  }
  // Full-width characters and every kind of space and dash become plain ones. Superscripts must not: 10³ is not 103.
  const plain = cell
    .replace(/[\uff01-\uff5e]/g, (character) => character.normalize("NFKC"))
    .replace(/\s/g, " ")
    .replace(/[−‐‑‒–]/g, "-");
  const unit = /[%$€£¥₹]/.exec(plain)?.[0] ?? "";
  const bare = unit ? plain.replace(/^([-+(]?)[$€£¥₹] ?| ?[%$€£¥₹](\)?)$/, "$1$2") : plain;
  // Accountants write a negative number as (12) or 12-.
  const signed = bare.replace(/^\((.+)\)$|^(.+)-$/, "-$1$2");
  const parts = /^([+-]?)(?:(inf|infinity|∞)|([\d.,][\d.,'’ ]*)(?:(?:e|d(?=[+-]))([+-]?\d+))?)$/i.exec(signed);
  if (!parts) return undefined;

  const [, sign, infinite, digits, exponent = "0"] = parts;
  const power = Number(exponent) - (unit === "%" ? 2 : 0);
  const [point, comma] = [".", ","].map((mark) =>
    Number(infinite ? `${sign}Infinity` : `${sign}${ungrouped(digits, mark)}e${power}`),
  );
  return Number.isNaN(point) && Number.isNaN(comma) ? undefined : { ".": point, ",": comma, unit };
}

/** The digits as JavaScript writes them, or "NaN" if they do not suit the decimal mark. */
function ungrouped(digits: string, mark: string): string {
  const [whole, fraction = "", excess] = digits.split(mark);
  const valid = excess === undefined && /^\d*$/.test(fraction) && (/^\d*$/.test(whole) || GROUPED.test(whole));
  return valid ? `${whole.replace(/\D/g, "")}.${fraction}` : "NaN";
}
