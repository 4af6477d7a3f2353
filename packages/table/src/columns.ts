// Turns columns of text into columns of numbers, dates, booleans or labels.
import type { RawColumn } from "./body.js";
import { booleanOf, type Classifier, MISSING_TEXT, prevailingKind, tidy } from "./cells.js";
import { dateOrders, decimalMarks } from "./conventions.js";
import { FIRST_SHORT_YEAR, hasShortYear, instantOf, writtenDate } from "./dates.js";
import { quote, type Remedy, skipping, TableError } from "./error.js";
import { isPlainNumber, plainNumber, readingsOf } from "./numbers.js";
import type { DateOrder, DecimalMark, Kind, TableOptions } from "./options.js";

/** The cells of a column, all of one kind. A missing number is `NaN`, and any other missing cell is `null`. */
export type TableColumn = number[] | (string | null)[] | (boolean | null)[] | (Date | null)[];

/** What is wrong with a cell, in words that follow its text. */
class Flaw {
  constructor(readonly words: string) {}
}

export function convert(
  columns: RawColumn[],
  delimiter: string,
  kindOf: Classifier,
  options: TableOptions,
): Record<string, TableColumn> {
  const declared = declaredKinds(columns, options);
  const kinds = new Map(columns.map((column) => [column, declared.get(column.name) ?? kindOfColumn(column, kindOf)]));
  const ofKind = (kind: Kind): RawColumn[] => columns.filter((column) => kinds.get(column) === kind);
  const marks = decimalMarks(ofKind("number"), delimiter, options);
  const orders = dateOrders(ofKind("date"), options);

  function values(column: RawColumn): TableColumn {
    const [mark, order] = [marks.get(column), orders.get(column)];
    if (mark) return readAll(column, numberReader(mark), Number.NaN, kindOf, options);
    if (order) return readAll(column, dateReader(column, order, options), null, kindOf, options);
    if (kinds.get(column) === "text") return labels(column, declared.has(column.name), options);
    return readAll(column, (cell) => booleanOf(cell) ?? new Flaw("is neither true nor false"), null, kindOf, options);
  }
  return Object.fromEntries(columns.map((column) => [column.name, values(column)]));
}

function declaredKinds(columns: RawColumn[], { types = {} }: TableOptions): Map<string, Kind> {
  const declared = new Map(Object.entries(types).map(([name, kind]) => [tidy(name), kind]));
  const names = new Set(columns.map(({ name }) => name));
  const unknown = [...declared.keys()].find((name) => !names.has(name));
  if (unknown === undefined) return declared;
  throw new TableError(
    `The option types names ${quote(unknown)}, but the columns are ${quote([...names].join(", "))}.`,
  );
}

/** A column with no values at all counts as numbers, unless it holds words such as "none" that could be labels. */
function kindOfColumn({ cells }: RawColumn, kindOf: Classifier): Kind {
  const kind = prevailingKind(cells, kindOf);
  if (kind !== "missing") return kind;
  return cells.some((cell) => /^(none|nil|missing|Na)$/i.test(cell) && !MISSING_TEXT.test(cell)) ? "text" : "number";
}

function readAll<Value, Absent>(
  { name, cells, lines }: RawColumn,
  read: (cell: string) => Value | Flaw,
  absent: Absent,
  kindOf: Classifier,
  options: TableOptions,
): (Value | Absent)[] {
  const { missing = [], types } = options;
  return cells.map((cell, row) => {
    // A cell that reads well can be missing only by the caller's word, which spares most cells a second look.
    if (cell === "" || (missing.length > 0 && kindOf(cell) === "missing")) return absent;
    const value = read(cell);
    if (!(value instanceof Flaw)) return value;
    if (kindOf(cell) === "missing") return absent;
    const line = lines[row];
    const remedies: Remedy[] = [
      { purpose: "read such cells as missing", options: { missing: [...missing, cell] } },
      { purpose: "keep the column as text", options: { types: { ...types, [name]: "text" } } },
      skipping(line, options),
    ];
    const reason = `In line ${line}, column ${quote(name)}, ${quote(cell)} ${value.words}.`;
    throw new TableError(reason, { line, column: name, remedies });
  });
}

function numberReader(mark: DecimalMark): (cell: string) => number | Flaw {
  let columnUnit: string | undefined;
  return (cell) => {
    const plain = isPlainNumber(cell, mark);
    const readings = plain ? undefined : readingsOf(cell);
    if (!plain && !readings) return new Flaw("is not a number");
    const value = readings ? readings[mark] : plainNumber(cell, mark);
    if (Number.isNaN(value)) return new Flaw(`does not suit the column's decimal ${mark === "." ? "point" : "comma"}`);
    if (!Number.isFinite(value) && /\d/.test(cell)) return new Flaw("is too large for a double-precision number");
    const unit = readings?.unit ?? "";
    if (value !== 0) columnUnit ??= unit;
    if (value === 0 || unit === columnUnit) return value;
    return new Flaw(
      unit ? `has the sign ${unit}, unlike the cells above it` : `lacks the ${columnUnit} of the cells above it`,
    );
  };
}

function dateReader({ name }: RawColumn, order: DateOrder, { onNote }: TableOptions): (cell: string) => Date | Flaw {
  let noted = false;
  return (cell) => {
    const date = writtenDate(cell);
    if (!date) return new Flaw("is not a date");
    const instant = instantOf(date, order);
    if (Number.isNaN(instant)) return new Flaw(`is no possible date${date.order ? "" : ` in the order ${order}`}`);
    if (!noted && hasShortYear(date)) {
      noted = true;
      onNote?.(
        `In column ${quote(name)}, years of two digits were put in ${FIRST_SHORT_YEAR} to ${FIRST_SHORT_YEAR + 99}.`,
      );
    }
    return new Date(instant);
  };
}

/** Only this many different labels are remembered. A column with more holds free text rather than categories. */
const MOST_LABELS = 10_000;

/** A column that the caller declares as text keeps "NA", which may stand for Namibia. */
function labels({ name, cells }: RawColumn, declared: boolean, options: TableOptions): (string | null)[] {
  const missing = new Set(["", ...(options.missing ?? []).map(tidy)]);
  const known = new Map<string, string | null>();
  const column = cells.map((cell) => {
    let label = known.get(cell);
    if (label !== undefined) return label;
    label = tidy(cell);
    if (missing.has(label) || (!declared && MISSING_TEXT.test(label))) label = null;
    if (known.size < MOST_LABELS) known.set(cell, label);
    return label;
  });
  const twins = options.onNote && lookalikes(known.values());
  if (twins) options.onNote?.(`In column ${quote(name)}, ${twins.map(quote).join(" and ")} count as different labels.`);
  return column;
}

/** Two labels that differ only in case, in width or by a final period, which is often a slip of typing. */
function lookalikes(labels: Iterable<string | null>): string[] | undefined {
  const seen = new Map<string, string>();
  for (const label of labels) {
    if (label === null) continue;
    const key = label.normalize("NFKC").toLowerCase().replace(/\.$/, "");
    const twin = seen.get(key) ?? label;
    if (twin !== label) return [twin, label];
    seen.set(key, label);
  }
  return undefined;
}
