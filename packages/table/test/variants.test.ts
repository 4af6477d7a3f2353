// One table, saved in every way that we know of, must always give the same columns.
import fc from "fast-check";
import { expect, test } from "vitest";
import { readTable } from "../src/index.js";

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const two = (n) => String(n).padStart(2, "0");

const DATES = [
  (y, m, d) => `${y}-${two(m)}-${two(d)}`,
  (y, m, d) => `${y}/${m}/${d}`,
  (y, m, d) => `${y}-${two(m)}-${two(d)}T00:00:00Z`,
  (y, m, d) => `${two(d)}.${two(m)}.${y}`,
  (y, m, d) => `${two(d)}/${two(m)}/${y}`,
  (y, m, d) => `${m}/${d}/${y} 12:00 AM`,
  (y, m, d) => `${d}-${MONTHS[m - 1]}-${two(y % 100)}`,
  (y, m, d) => `${MONTHS[m - 1]} ${d}, ${y}`,
];

const WINDOWS_1252 = { "€": 0x80, "–": 0x96 };
const ENCODINGS = [
  (text) => text,
  (text) => `\ufeff${text}`,
  (text) => text.normalize("NFD"),
  (text) => Buffer.from(text),
  (text) => new TextEncoder().encode(`\ufeff${text}`).buffer,
  (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  (text) => Buffer.from(text, "utf16le"),
  (text) => Buffer.from(text, "utf16le").swap16(),
  (text) => Uint8Array.from(text, (character) => WINDOWS_1252[character] ?? character.charCodeAt(0)),
];

const styles = fc.record({
  delimiter: fc.constantFrom(",", ";", "\t", "|"),
  decimal: fc.constantFrom(".", ","),
  grouping: fc.constantFrom("", "other mark", "\u00a0", "'"),
  date: fc.constantFrom(...DATES),
  missing: fc.constantFrom("", "NA", "#N/A", "NULL", "n/a"),
  truth: fc.constantFrom(["false", "true"], ["FALSE", "TRUE"], ["FALSCH", "WAHR"]),
  quoteAll: fc.boolean(),
  padding: fc.constantFrom("", " "),
  trailingDelimiter: fc.boolean(),
  above: fc.constantFrom([], [["Run 4"]], [["Run 4, May"], []], [["# Saved: 2024-05-01"], ["Operator:", "Kim"]]),
  emptyRows: fc.boolean(),
  padRows: fc.boolean(),
  lineEnd: fc.constantFrom("\n", "\r\n", "\r", "\r\r\n"),
  finalLineEnd: fc.boolean(),
  encode: fc.constantFrom(...ENCODINGS),
});

const orMissing = (values) => fc.option(values, { freq: 6 });
const decimals = fc.integer({ min: -1e9, max: 1e9 }).map((n) => n / 1000);
const records = fc.record({
  dose: orMissing(decimals),
  "durée (s)": orMissing(fc.integer({ min: 0, max: 99_999 })),
  day: orMissing(fc.integer({ min: 0, max: 20_000 }).map((days) => new Date(days * 86_400_000))),
  group: orMissing(fc.constantFrom("control", "low dose", "a, b; c", 'said "ok"', "café – 5 €", "two\nlines", "B2")),
  treated: orMissing(fc.boolean()),
});

/** Its dose shows the decimal mark, and its day the order of dates, so that no file is ambiguous. */
const TELLING = { dose: 0.5, "durée (s)": 7, day: new Date("2024-01-31"), group: "control", treated: true };

function written(value, style) {
  if (value === null) return style.missing;
  if (typeof value === "boolean") return style.truth[Number(value)];
  if (value instanceof Date) return style.date(value.getUTCFullYear(), value.getUTCMonth() + 1, value.getUTCDate());
  if (typeof value === "string") return value;
  const [whole, fraction] = String(value).split(".");
  // Commas between cells go with points before decimals, so a point there cannot separate thousands.
  const otherMark = style.decimal === "." ? "," : style.delimiter === "," ? "" : ".";
  const grouped = whole.replace(/\B(?=(\d{3})+$)/g, style.grouping === "other mark" ? otherMark : style.grouping);
  return fraction ? grouped + style.decimal + fraction : grouped;
}

function save(rows, style) {
  const names = Object.keys(rows[0]);
  const data = rows.flatMap((row) => [
    names.map((name) => written(row[name], style)),
    ...(style.emptyRows ? [[]] : []),
  ]);
  const lines = [...style.above, names, ...data].map((cells) => {
    const padded = style.padRows ? names.map((_, k) => cells[k] ?? "") : cells;
    const needsQuotes = (cell) => style.quoteAll || /["\n]/.test(cell) || cell.includes(style.delimiter);
    const quoted = padded.map((cell) => (needsQuotes(cell) ? `"${cell.replaceAll('"', '""')}"` : cell));
    return quoted.join(style.delimiter + style.padding) + (style.trailingDelimiter ? style.delimiter : "");
  });
  return style.encode(lines.join(style.lineEnd) + (style.finalLineEnd ? style.lineEnd : ""));
}

test("a table reads the same however it was saved", () => {
  const some = records.filter((row) => Object.values(row).some((value) => value !== null));
  const subsets = fc.shuffledSubarray(["durée (s)", "day", "group", "treated"], { minLength: 1 });
  fc.assert(
    fc.property(fc.array(some, { maxLength: 8 }), subsets, fc.nat(), styles, (others, subset, place, style) => {
      const names = subset.toSpliced(place % (subset.length + 1), 0, "dose");
      const rows = [...others, TELLING]
        .map((row) => Object.fromEntries(names.map((name) => [name, row[name]])))
        .filter((row) => Object.values(row).some((value) => value !== null));
      const absent = (name) => (typeof TELLING[name] === "number" ? Number.NaN : null);
      const columns = names.map((name) => [name, rows.map((row) => row[name] ?? absent(name))]);
      expect(Object.entries(readTable(save(rows, style)))).toEqual(columns);
    }),
    { numRuns: 1000 },
  );
});

test("every double comes back exactly", () => {
  fc.assert(
    fc.property(fc.array(fc.double({ noNaN: true }), { minLength: 1 }), (values) => {
      const text = `k,x\n${values.map((value, k) => `${k},${value}`).join("\n")}`;
      expect(readTable(text).x).toEqual(values.map((value) => value + 0));
    }),
  );
});

test("any text gives columns of equal length or a TableError, and each remedy is a valid option", () => {
  const pieces = fc.constantFrom(
    ...'x y 1 2.5 1,234 , , ; " NA # - (s) Total 1/2/2024'.split(" "),
    " ",
    "\t",
    "\n",
    "\n",
  );
  const attempt = (text, options) => {
    try {
      expect(new Set(Object.values(readTable(text, options)).map(({ length }) => length)).size).toBe(1);
      return [];
    } catch (error) {
      if (error.name !== "TableError") throw error;
      return error.remedies;
    }
  };
  fc.assert(
    fc.property(fc.string({ unit: pieces, maxLength: 40, size: "max" }), (text) => {
      for (const { options } of attempt(text, {})) attempt(text, options);
    }),
    { numRuns: 2000 },
  );
});
