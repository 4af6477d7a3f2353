// What a single cell of the data means.

const MISSING = /^(|na|n\/a|nan|null)$/i;
const DECIMAL = /^[+\-−]?(\d+(\.\d*)?|\.\d+)(e[+\-−]?\d+)?$/i;
const BOOLEAN = /^(true|false)$/i;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/;
/** Text such as "3,7", "12%", "<0.5" or "1/2/2024" was meant as a quantity, though we do not guess at which. */
const MEANT_AS_NUMBER = /^[<>$€£+\-−]?\s?[.,]?\d[\d.,'/:\s]*[%€]?$/;

export function isMissing(cell: unknown): boolean {
  return typeof cell === "string" ? MISSING.test(cell.trim()) : isEmpty(cell);
}

/** Like `isMissing`, but a word such as "NA" counts as a value. */
export function isEmpty(cell: unknown): boolean {
  if (typeof cell === "string") return cell.trim() === "";
  if (typeof cell === "number" || cell instanceof Date) return !Number.isFinite(Number(cell));
  return cell === null || cell === undefined;
}

export function isBoolean(cell: unknown): boolean {
  return typeof cell === "boolean" || (typeof cell === "string" && BOOLEAN.test(cell.trim()));
}

export function isDate(cell: unknown): boolean {
  return cell instanceof Date || (typeof cell === "string" && ISO_DATE.test(cell.trim()));
}

/** Whether the cell is text that names something, as "treated" does and "3,7" does not. */
export function isWord(cell: unknown): boolean {
  return typeof cell === "string" && numberIn(cell) === undefined && !MEANT_AS_NUMBER.test(cell.trim());
}

/** The number in a cell. It is NaN if the value is missing, and undefined if the cell cannot be read. */
export function numberIn(cell: unknown): number | undefined {
  const value = typeof cell === "string" ? numberInText(cell.trim()) : numberInValue(cell);
  if (value !== undefined && Number.isFinite(value)) return value;
  return isMissing(cell) ? NaN : undefined;
}

function numberInValue(cell: unknown): number | undefined {
  return ["number", "boolean", "bigint"].includes(typeof cell) || cell instanceof Date ? Number(cell) : undefined;
}

function numberInText(text: string): number | undefined {
  if (DECIMAL.test(text)) return Number(text.includes("−") ? text.replaceAll("−", "-") : text);
  if (BOOLEAN.test(text)) return Number(text.toLowerCase() === "true");
  const [, day, time = "00:00", zone = "Z"] = ISO_DATE.exec(text) ?? [];
  // Date.parse would turn 30 February into a day of March.
  if (day === undefined || !new Date(day).toJSON()?.startsWith(day)) return undefined;
  return Date.parse(`${day}T${time}${zone}`);
}

/** The name of the level that a cell holds, or undefined if it is an object that has none. */
export function levelIn(cell: unknown): string | undefined {
  if (typeof cell === "string") return cell.trim().normalize();
  if (cell instanceof Date) return cell.toISOString().replace("T00:00:00.000Z", "");
  return numberInValue(cell) === undefined ? undefined : String(cell);
}
