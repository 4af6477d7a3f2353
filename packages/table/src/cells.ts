// What kind of value a cell holds, judged by itself.
import { writtenDate } from "./dates.js";
import { isPlainNumber, readingsOf } from "./numbers.js";
import type { Kind, TableOptions } from "./options.js";

export type Classifier = (cell: string) => Kind | "missing";

/** These mean "missing" even among text. */
export const MISSING_TEXT = /^(NA|N\/A|n\/a|#N\/A|<NA>|NaN|nan|NULL|null|\\N)$/;

/** Among text these could be labels, as "none" is for a treatment and "Na" for sodium. Among numbers they cannot. */
const MISSING_VALUE = /^(|[-–—−]{1,2}|[.?]|#?n\/?a|n\.a\.?|<na>|#nv|-?nan|nat|null|nil|none|missing|undefined|\\n)$/i;

/** Spreadsheets write these in their user's language. */
const TRUE = /^(true|wahr|vrai|verdadero|verdadeiro|vero|waar)$/i;
const FALSE = /^(false|falsch|faux|falso|onwaar)$/i;

export function classifier({ missing = [] }: TableOptions): Classifier {
  const declared = new Set(missing.map(tidy));
  return (cell) => {
    if (declared.size > 0 && declared.has(tidy(cell))) return "missing";
    if (isPlainNumber(cell, ".") || isPlainNumber(cell, ",")) return "number";
    if (MISSING_VALUE.test(cell)) return "missing";
    if (TRUE.test(cell) || FALSE.test(cell)) return "boolean";
    if (!/[\d０-９∞]|inf/i.test(cell)) return "text";
    if (writtenDate(cell)) return "date";
    return readingsOf(cell) ? "number" : "text";
  };
}

export function isValue(kind: Kind | "missing"): boolean {
  return kind !== "text" && kind !== "missing";
}

/** The kind of value that at least half of the cells hold, not counting missing ones, or else text. */
export function prevailingKind(cells: readonly string[], kindOf: Classifier): Kind | "missing" {
  const counts = { number: 0, date: 0, boolean: 0, text: 0, missing: 0 };
  for (const cell of cells) {
    const kind = kindOf(cell);
    // The other cells cannot outvote a majority, which spares half the work.
    if (2 * ++counts[kind] > cells.length && kind !== "missing") return kind;
  }
  const present = cells.length - counts.missing;
  if (present === 0) return "missing";
  return (["number", "date", "boolean"] as const).find((kind) => 2 * counts[kind] >= present) ?? "text";
}

/** The short spellings count only in a column that is known to hold booleans, since "F" may as well be "female". */
export function booleanOf(cell: string): boolean | undefined {
  if (TRUE.test(cell) || /^(t|y|yes|1)$/i.test(cell)) return true;
  return FALSE.test(cell) || /^(f|n|no|0)$/i.test(cell) ? false : undefined;
}

/** Makes texts that look the same equal, whichever way their accents and spaces were typed. */
export function tidy(text: string): string {
  return text
    .normalize("NFC")
    .replace(/[\u00a0\u2007\u202f]/g, " ")
    .trim();
}
