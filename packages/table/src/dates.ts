// Dates as people and spreadsheets write them. `Date.parse` will not do: it guesses, and differs between engines.
import type { DateOrder } from "./options.js";

/** A cell that has the shape of a date, though perhaps of one that does not exist. */
export interface WrittenDate {
  /** The year, month and day, in the order in which they are written. */
  fields: string[];
  /** Undefined for a date such as 01/02/2024, which does not show it. */
  order?: DateOrder;
  /** The time of day in milliseconds, less the zone's offset. NaN if there is no such time. */
  time: number;
}

const MONTHS = "january february march april may june july august september october november december".split(" ");
const LONGEST = 60;
/** A year of two digits lies in the hundred years from this one, as in POSIX. */
export const FIRST_SHORT_YEAR = 1969;

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const TIME =
  /(?:t|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?(?: ?([ap])\.?m\.?)? ?(?:z|utc|gmt)?(?:([+-])(\d\d):?(\d\d)?)?$/;

/** A month without a day stands for its first day. */
const SHAPES: [pattern: RegExp, order?: DateOrder][] = [
  [/^(\d{4})(?:[-/.]|年)(\d\d?)(?:[-/.]|月)(\d\d?)日?$/, "ymd"],
  [/^(\d{4})-(0[1-9]|1[0-2])$/, "ymd"],
  [/^(\d\d?)[-/](\d\d?)[-/](\d{4}|\d\d)$/],
  [/^(\d\d?)\. ?(\d\d?)\. ?(\d{4})$/],
  [/^(\d\d)\.(\d\d)\.(\d\d)$/],
  [/^(\d\d?)(?:st|nd|rd|th|\.)?[- /]?([a-z]{3,9})\.?,?[- /]?(\d{4}|\d\d)$/, "dmy"],
  [/^([a-z]{3,9})\.?[- ](?:(\d\d?)(?:st|nd|rd|th)?,?[- ])?(\d{4})$/, "mdy"],
  [/^(\d{4})[- /]([a-z]{3,9})[- /](\d\d?)$/, "ymd"],
];

export function writtenDate(cell: string): WrittenDate | undefined {
  if (cell.length > LONGEST || !/\d\d/.test(cell)) return undefined;
  const text = cell.toLowerCase().replace(/\s+/g, " ").replace(WEEKDAY, "");
  const time = TIME.exec(text);
  const day = time ? text.slice(0, time.index) : text;
  for (const [pattern, order] of SHAPES) {
    const match = pattern.exec(day);
    if (!match) continue;
    const fields = [match[1], match[2] ?? "1", match[3] ?? "1"].map(monthAsDigits);
    return fields.includes("0") && /[a-z]/.test(day) ? undefined : { fields, order, time: time ? timeOf(time) : 0 };
  }
  return undefined;
}

/** "0" for a word that is no month. */
function monthAsDigits(field: string): string {
  return field < "a" ? field : String(MONTHS.findIndex((month) => month.startsWith(field)) + 1);
}

function timeOf([, hour, minute, second = "0", half, sign, zoneHour, zoneMinute = "0"]: RegExpExecArray): number {
  const seconds = Number(second.replace(",", "."));
  if (Number(hour) > (half ? 12 : 23) || Number(minute) > 59 || seconds >= 61) return Number.NaN;
  const hours = half ? (Number(hour) % 12) + (half === "p" ? 12 : 0) : Number(hour);
  const offset = sign ? Number(`${sign}1`) * (60 * Number(zoneHour) + Number(zoneMinute)) : 0;
  return Math.round(1000 * (60 * (60 * hours + Number(minute) - offset) + seconds));
}

export function hasShortYear({ fields }: WrittenDate): boolean {
  return fields.every((field) => field.length < 4);
}

/** Milliseconds since 1970, or NaN if there is no such date. `assumed` serves where the date shows no order itself. */
export function instantOf({ fields, order, time }: WrittenDate, assumed: DateOrder): number {
  const [y, m, d] = ["y", "m", "d"].map((part) => fields[(order ?? assumed).indexOf(part)]);
  const year = y.length === 4 ? Number(y) : FIRST_SHORT_YEAR + ((Number(y) + 2000 - FIRST_SHORT_YEAR) % 100);
  const date = new Date(0);
  date.setUTCFullYear(year, Number(m) - 1, Number(d));
  return date.getUTCMonth() === Number(m) - 1 && date.getUTCDate() === Number(d) ? date.getTime() + time : Number.NaN;
}
