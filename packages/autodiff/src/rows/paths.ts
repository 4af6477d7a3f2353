// A function of one row is recorded once for each path through it, with the row's numbers as inputs of the tape. So the
// memory that it takes does not grow with the table.
import { describe, type RowSource } from "@arcopt/core";
import type { Callable } from "../record/mathematics.js";
import { type Source, Subject } from "../record/subject.js";
import { Replayer } from "../replay/replayer.js";
import type { Tape } from "../tape/tape.js";

/** The paths that are kept for each combination of labels. A loop up to a count has one for each count. */
const PATHS = 64;

/** Calls a function on the rows of a table, plainly or for a tape. */
export class RowPaths {
  readonly numbers: Float64Array[] = [];
  readonly labels: ArrayLike<unknown>[] = [];
  /** Whether the row's numbers are inputs of the tapes. If they cannot be, every row must be recorded anew. */
  cellsAreInputs = true;
  /** The function's first argument. It reads row `index` of the table, but takes its numbers from `cells` if set. */
  private readonly row = {};
  private index = 0;
  private cells: Float64Array | undefined;
  /** By the labels of a row, since a tape knows nothing of what they decided. */
  private readonly replayers = new Map<unknown, Replayer>();

  constructor(
    private readonly source: Source,
    private readonly table: RowSource,
  ) {
    for (const [name, column] of table.columns) {
      const k = this.numbers.length;
      if (column instanceof Float64Array) this.numbers.push(column);
      else this.labels.push(column);
      const number = () => (this.cells ? this.cells[k] : column[this.index]);
      const get = column instanceof Float64Array ? number : () => column[this.index];
      Object.defineProperty(this.row, name, { get, enumerable: true });
    }
  }

  /** The plain function in every row. */
  values(x: Float64Array): Float64Array {
    const { original } = this.source;
    const [values, parameters] = [new Float64Array(this.table.rows), this.table.parametersOf(x)];
    for (let i = 0; i < values.length; i++) {
      this.index = i;
      const value = original(this.row, parameters);
      if (typeof value !== "number") {
        throw new TypeError(`The function of a row must give a number, not ${describe(value)}.`);
      }
      values[i] = value;
    }
    return values;
  }

  /** Gives the tape of each row, evaluated at `x`. A row whose value is not finite has none. */
  tapesAt(x: Float64Array, values: Float64Array): (index: number) => Tape | undefined {
    const n = x.length;
    const [point, expected] = [new Float64Array(n + this.numbers.length), new Float64Array(1)];
    point.set(x);
    return (index) => {
      expected[0] = values[index];
      if (!Number.isFinite(expected[0])) return undefined;
      this.index = index;
      if (this.cellsAreInputs) {
        for (let k = 0; k < this.numbers.length; k++) point[n + k] = this.numbers[k][index];
        try {
          return this.replayerOf(index, n).at(point, expected);
        } catch {
          // The function may only have handed a number of the row to code that is not transformed, which is its right.
          this.cellsAreInputs = false;
        }
      }
      return new Replayer(this.subject(n), 0).at(x, expected);
    };
  }

  private replayerOf(index: number, n: number): Replayer {
    const { labels } = this;
    const key = labels.length > 1 ? JSON.stringify(labels.map((column) => column[index])) : labels[0]?.[index];
    let replayer = this.replayers.get(key);
    if (!replayer) {
      replayer = new Replayer(this.subject(n), PATHS);
      this.replayers.set(key, replayer);
    }
    return replayer;
  }

  private subject(n: number): Subject {
    return new Subject(this.source, n, (callee: Callable, point) => {
      if (point.length > n) this.cells = point.subarray(n);
      try {
        return callee(this.row, this.table.parametersOf(point.slice(0, n)));
      } finally {
        this.cells = undefined;
      }
    });
  }
}
