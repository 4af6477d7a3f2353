import { describe, isList } from "@arcopt/core";
import { didYouMean, findName } from "../parameters/names.js";

/** Columns by name, in which one value stands for a constant column, or an array with an object for each row. */
export type Data = object;

/** One number for each row: the name of a column of the data, an array, or one number for all. */
export type PerRow = string | number | ArrayLike<number | string | boolean | null | undefined>;

/** Cells that are not checked yet, with the words that name them in an error. */
export interface Source {
  readonly label: string;
  /** Undefined for a constant. */
  readonly length: number | undefined;
  /** The cells themselves, if they come as an array. */
  readonly cells?: ArrayLike<unknown>;
  at(row: number): unknown;
}

function sourceOf(label: string, cells: unknown): Source {
  if (isList(cells)) return { label, length: cells.length, cells, at: (row) => cells[row] };
  if (["number", "string", "boolean"].includes(typeof cells) || cells instanceof Date) {
    return { label, length: undefined, at: () => cells };
  }
  throw new TypeError(`${label} must be an array of numbers, not ${describe(cells)}.`);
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

  has(name: string): boolean {
    return findName(name, this.names) !== undefined;
  }

  column(name: string): Source {
    const { data } = this;
    const key = this.keys.get(findName(name, this.names) ?? name);
    if (key === undefined) throw new RangeError(`data has no column "${name}".${didYouMean(name, this.names)}`);
    const label = `column "${name}"`;
    return Array.isArray(data)
      ? { label, length: data.length, at: (row) => data[row][key] }
      : sourceOf(label, data[key]);
  }

  /** The values of an option such as `weights`. */
  perRow(option: string, values: PerRow): Source {
    if (typeof values === "string") return this.column(values);
    if (typeof values === "number" || isList(values)) return sourceOf(option, values);
    throw new TypeError(`${option} must be a column's name, an array or a number, not ${describe(values)}.`);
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
}
