import { describe, isList } from "@arcopt/core";
import { didYouMean } from "../parameters/names.js";

/** Columns by name, in which one number stands for a constant column, or an array with an object for each row. */
export type Data = object;

/** One number for each row: the name of a column of the data, an array, or one number for all. */
export type PerRow = string | number | ArrayLike<number | null | undefined>;

/** Values that are not checked yet, with the words that name them in an error. */
export interface Source {
  readonly label: string;
  /** Undefined for a constant. */
  readonly length: number | undefined;
  at(row: number): unknown;
}

/** Checked columns, in the order of their sources. */
export interface Selection {
  readonly columns: Float64Array[];
  readonly rows: number;
  /** The place in the data of each row that was left out. */
  readonly omitted: number[];
  /** The place in the data of a row that was kept. */
  placeOf(row: number): number;
}

function sourceOf(label: string, values: unknown): Source {
  if (typeof values === "number") return { label, length: undefined, at: () => values };
  if (!isList(values)) throw new TypeError(`${label} must be an array of numbers, not ${describe(values)}.`);
  return { label, length: values.length, at: (row) => values[row] };
}

/** The caller's data, in either layout. Only the columns that are asked for are read. */
export class Table {
  /** A header that comes from a file may carry spaces, a carriage return or a byte-order mark, and goes by both names. */
  private readonly keys = new Map<string, string>();
  private readonly data: Record<string, unknown> | Record<string, unknown>[];

  constructor(data: Data) {
    if (typeof data !== "object" || data === null || ArrayBuffer.isView(data) || data instanceof Map) {
      throw new TypeError(`data must be columns, as in { x, y }, or an array of row objects, not ${describe(data)}.`);
    }
    this.data = data as Table["data"];
    const records: unknown[] = Array.isArray(data) ? data : [data];
    if (records.length === 0) throw new RangeError("data has no rows.");
    const found = new Set<string>();
    for (let row = 0; row < records.length; row++) {
      const record = records[row];
      if (typeof record !== "object" || record === null || isList(record)) {
        throw new TypeError(`Row ${row} of data must be an object, as in { x: 1, y: 2 }, not ${describe(record)}.`);
      }
      for (const key in record) found.add(key);
    }
    for (const key of found) this.keys.set(key.trim(), key);
    for (const key of found) this.keys.set(key, key);
  }

  get names(): string[] {
    return [...this.keys.keys()];
  }

  column(name: string): Source {
    const { data } = this;
    const key = this.keys.get(name);
    if (key === undefined) throw new RangeError(`data has no column "${name}".${didYouMean(name, this.names)}`);
    const label = `column "${name}"`;
    return Array.isArray(data)
      ? { label, length: data.length, at: (row) => data[row][key] }
      : sourceOf(label, data[key]);
  }

  /** The values of an option such as `weights`. */
  perRow(option: string, values: PerRow): Source {
    return typeof values === "string" ? this.column(values) : sourceOf(option, values);
  }

  /** The number of rows, which the sources must agree on. Where all are constants, the rest of the data decides. */
  rowsOf(sources: readonly Source[]): number {
    const [first, ...others] = sources.filter(({ length }) => length !== undefined);
    const other = others.find(({ length }) => length !== first.length);
    if (other) {
      throw new RangeError(
        `The lengths differ: ${first.label} has ${first.length} rows, but ${other.label} has ${other.length}.`,
      );
    }
    return first?.length ?? (Array.isArray(this.data) ? this.data : Object.values(this.data).find(isList))?.length ?? 1;
  }

  /**
   * Copies the sources' values, but for rows that are `unwanted`. A row with a value that is not a finite number is an
   * error, or is omitted; under `"no-choice"` the error does not offer that.
   */
  select(
    sources: readonly Source[],
    missing: "error" | "omit" | "no-choice",
    unwanted?: (row: number) => boolean,
  ): Selection {
    const rows = this.rowsOf(sources);
    if (rows === 0) throw new RangeError("data has no rows.");
    const bad = new Uint8Array(rows);
    for (let row = 0; unwanted && row < rows; row++) bad[row] = Number(unwanted(row));
    let firstProblem: string | undefined;
    const columns = sources.map(({ label, at }) => {
      const column = new Float64Array(rows);
      for (let row = 0; row < rows; row++) {
        const value = at(row);
        if (typeof value === "number" && Number.isFinite(value)) {
          column[row] = value;
          continue;
        }
        if (bad[row]) continue;
        bad[row] = 1;
        firstProblem ??= problemWith(value, `row ${row} (counting from 0) of ${label}`);
        if (missing === "omit") continue;
        const advice = missing === "error" ? ' To leave out such rows, pass missing: "omit".' : "";
        throw new (typeof value === "number" ? RangeError : TypeError)(firstProblem + advice);
      }
      return column;
    });
    if (!bad.includes(1)) return { columns, rows, omitted: [], placeOf: (row) => row };

    const [kept, omitted]: number[][] = [[], []];
    for (let row = 0; row < rows; row++) (bad[row] ? omitted : kept).push(row);
    if (kept.length === 0)
      throw new RangeError(`Every row of data was omitted. ${firstProblem ?? "All the weights are 0."}`);
    return {
      columns: columns.map((column) => column.filter((_, row) => !bad[row])),
      rows: kept.length,
      omitted,
      placeOf: (row) => kept[row],
    };
  }
}

function problemWith(value: unknown, where: string): string {
  const hint = typeof value === "string" && /\d/.test(value) ? " Convert text to numbers first." : "";
  return `The value in ${where} is ${describe(value)}, not a finite number.${hint}`;
}
