// A function of one row is recorded once for each path through it, with the row's numbers as inputs of the tape. So the
// memory that it takes does not grow with the table.
import { describe, type RowDerivatives, type RowSource } from "@arcopt/core";
import type { Callable } from "../record/mathematics.js";
import { type Source, Subject } from "../record/subject.js";
import { Replayer } from "../replay/replayer.js";
import { FIRST_INPUT } from "../tape/program.js";
import { findAdjoints, Scratch } from "../tape/sweeps.js";
import type { Tape } from "../tape/tape.js";
import { Hessian } from "./hessian.js";

type Visitor = Parameters<RowDerivatives["scan"]>[2];

/** The rows that are handed over at once. */
const BLOCK = 256;
/** The paths that are kept for each combination of labels. A loop up to a count has one for each count. */
const PATHS = 64;

export class Rows implements RowDerivatives {
  private readonly numbers: Float64Array[] = [];
  private readonly labels: ArrayLike<unknown>[] = [];
  /** The function's first argument. It reads the labels of row `index`, and the numbers in `cells`. */
  private readonly row = {};
  private index = 0;
  private cells: Float64Array;
  /** By the labels of a row, since a tape knows nothing of what they decided. */
  private readonly replayers = new Map<unknown, Replayer>();
  /** Whether the row's numbers are inputs of the tapes. If they cannot be, every row must be recorded anew. */
  private cellsAreInputs = true;
  private last: { x: Float64Array; values: Float64Array } | undefined;
  private readonly scratch = new Scratch();
  private readonly seconds = new WeakMap<Tape, Hessian>();

  constructor(
    private readonly source: Source,
    private readonly table: RowSource,
  ) {
    for (const [name, column] of table.columns) {
      const k = column instanceof Float64Array ? this.numbers.push(column) - 1 : -this.labels.push(column);
      const get = k >= 0 ? () => this.cells[k] : () => column[this.index];
      Object.defineProperty(this.row, name, { get, enumerable: true });
    }
    this.cells = new Float64Array(this.numbers.length);
  }

  scan(x: Float64Array, order: 0 | 1, visit: Visitor): void {
    const values = this.valuesAt(x);
    if (order === 0) visit([values], 0, values.length);
    else this.scanSlopes(x, values, visit);
  }

  private scanSlopes(x: Float64Array, values: Float64Array, visit: Visitor): void {
    const { rows } = this.table;
    const blocks = Array.from({ length: 1 + x.length }, () => new Float64Array(Math.min(rows, BLOCK)));
    const tapeOf = this.tapesAt(x, values);
    const one = [1];
    for (let first = 0; first < rows; first += BLOCK) {
      const count = Math.min(BLOCK, rows - first);
      blocks[0].set(values.subarray(first, first + count));
      for (let i = 0; i < count; i++) {
        const tape = tapeOf(first + i);
        const adjoints = tape && this.scratch.for(tape);
        if (tape && adjoints) findAdjoints(tape, one, adjoints);
        for (let j = 0; j < x.length; j++) blocks[1 + j][i] = adjoints ? adjoints[FIRST_INPUT + j] : NaN;
      }
      visit(blocks, first, count);
    }
  }

  weightedHessian(x: Float64Array, weights: Float64Array): Float64Array {
    const out = new Float64Array(x.length ** 2);
    const tapeOf = this.tapesAt(x, this.valuesAt(x));
    for (let i = 0; i < this.table.rows; i++) {
      if (weights[i] === 0) continue;
      const tape = tapeOf(i);
      if (!tape) return out.fill(NaN);
      const second = this.seconds.get(tape) ?? new Hessian(tape);
      this.seconds.set(tape, second);
      second.curvature.weigh([weights[i]]);
      second.addTo(out);
    }
    return out;
  }

  private select(index: number): void {
    this.index = index;
    for (let k = 0; k < this.numbers.length; k++) this.cells[k] = this.numbers[k][index];
  }

  /** The plain function in every row. The solver asks for derivatives where it has just asked for values. */
  private valuesAt(x: Float64Array): Float64Array {
    if (this.last?.x.every((value, j) => value === x[j])) return this.last.values;
    const { original } = this.source;
    const [values, parameters] = [new Float64Array(this.table.rows), this.table.parametersOf(x)];
    for (let i = 0; i < values.length; i++) {
      this.select(i);
      const value = original(this.row, parameters);
      if (typeof value !== "number")
        throw new TypeError(`The function of a row must give a number, not ${describe(value)}.`);
      values[i] = value;
    }
    this.last = { x: x.slice(), values };
    return values;
  }

  /** Gives the tape of each row, evaluated at `x`. A row whose value is not finite has none. */
  private tapesAt(x: Float64Array, values: Float64Array): (index: number) => Tape | undefined {
    const n = x.length;
    const [point, expected] = [new Float64Array(n + this.numbers.length), new Float64Array(1)];
    point.set(x);
    return (index) => {
      expected[0] = values[index];
      if (!Number.isFinite(expected[0])) return undefined;
      this.select(index);
      if (this.cellsAreInputs) {
        for (let k = 0; k < this.cells.length; k++) point[n + k] = this.cells[k];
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
      const { cells } = this;
      if (point.length > n) this.cells = point.subarray(n);
      try {
        return callee(this.row, this.table.parametersOf(point.slice(0, n)));
      } finally {
        this.cells = cells;
      }
    });
  }
}
