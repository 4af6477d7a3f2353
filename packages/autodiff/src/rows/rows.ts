import type { RowDerivatives, RowSource } from "@arcopt/core";
import { Hessian } from "../derivatives/hessian.js";
import type { Source } from "../record/subject.js";
import { FAR, isRound, nudged } from "../replay/nudge.js";
import { FIRST_INPUT } from "../tape/program.js";
import { findAdjoints, Scratch } from "../tape/sweeps.js";
import type { Tape } from "../tape/tape.js";
import { compile, type Kernel, type Pass } from "./kernel.js";
import { RowPaths } from "./paths.js";

type Visitor = Parameters<RowDerivatives["scan"]>[2];

/** The rows that are handed over at once. */
const BLOCK = 256;
/** After this many replays, a tape has cost about as much as compiling it does. */
const REPLAYS_BEFORE_COMPILING = 2000;
/** Each row is offered to one kernel after another, so many of them would cost more than they save. */
const MOST_KERNELS = 32;

/** The compiled paths for one order of derivatives, and how often each other path has been replayed. */
const noKernels = () => ({ kernels: [] as Kernel[], replays: new WeakMap<Tape, number>() });

/** The derivatives of a function in each row of a table. */
export class Rows implements RowDerivatives {
  private readonly paths: RowPaths;
  private readonly rows: number;
  private last: { x: Float64Array; values: Float64Array } | undefined;
  private isRehearsed = false;
  private readonly compiled = { 1: noKernels(), 2: noKernels() };
  private readonly scratch = new Scratch();
  private readonly seconds = new WeakMap<Tape, Hessian>();

  constructor(source: Source, table: RowSource) {
    this.paths = new RowPaths(source, table);
    this.rows = table.rows;
  }

  scan(x: Float64Array, order: 0 | 1, visit: Visitor): void {
    if (order === 1) this.rehearse(x);
    const values = this.valuesAt(x);
    if (order === 0) visit([values], 0, this.rows);
    else this.scanSlopes(x, values, visit);
  }

  weightedHessian(x: Float64Array, weights: Float64Array): Float64Array {
    this.rehearse(x);
    const hessian = new Float64Array(x.length ** 2);
    const work = this.worker(2, { x, values: this.valuesAt(x), weights, hessian }, (tape, row) => {
      if (!tape) return hessian.fill(NaN);
      const second = this.seconds.get(tape) ?? new Hessian(tape);
      this.seconds.set(tape, second);
      second.curvature.weigh([weights[row]]);
      second.addTo(hessian);
    });
    for (let first = 0; first < this.rows; first += BLOCK) work(first);
    return hessian;
  }

  /**
   * One row's tape is trusted for another if it gives that row's value. At a start such as zero, many rows have one value
   * whatever the function does with them, so a first pass is made beside it. A row that differs unseen shows there.
   */
  private rehearse(x: Float64Array): void {
    if (this.isRehearsed) return;
    this.isRehearsed = true;
    if (!x.some(isRound)) return;
    for (const size of [FAR, -FAR]) {
      const point = nudged(x, x.length, size);
      try {
        const values = this.paths.values(point);
        if (!values.some(Number.isFinite)) continue;
        this.scanSlopes(point, values, () => {});
        return;
      } catch {
        // Nobody asked for this point. An error that holds at `x` too is thrown there.
      }
    }
  }

  private scanSlopes(x: Float64Array, values: Float64Array, visit: Visitor): void {
    const blocks = Array.from({ length: 1 + x.length }, () => new Float64Array(Math.min(this.rows, BLOCK)));
    const one = [1];
    const work = this.worker(1, { x, values, blocks }, (tape, row) => {
      const adjoints = tape && this.scratch.for(tape);
      if (tape && adjoints) findAdjoints(tape, one, adjoints);
      for (let j = 0; j < x.length; j++) blocks[1 + j][row % BLOCK] = adjoints ? adjoints[FIRST_INPUT + j] : NaN;
    });
    for (let first = 0; first < this.rows; first += BLOCK) {
      const count = Math.min(BLOCK, this.rows - first);
      blocks[0].set(values.subarray(first, first + count));
      work(first);
      visit(blocks, first, count);
    }
  }

  /** The solver asks for derivatives where it has just asked for values. */
  private valuesAt(x: Float64Array): Float64Array {
    if (!this.last?.x.every((value, j) => value === x[j])) this.last = { x: x.slice(), values: this.paths.values(x) };
    return this.last.values;
  }

  /** Does the block of rows from `first` on: by the kernels as far as they go, and the rest by `replay`. */
  private worker(order: 1 | 2, pass: Pass, replay: (tape: Tape | undefined, row: number) => void) {
    const { paths } = this;
    const { kernels, replays } = this.compiled[order];
    const tapeOf = paths.tapesAt(pass.x, pass.values);
    const pending = new Int32Array(BLOCK);
    return (first: number): void => {
      const end = Math.min(first + BLOCK, this.rows);
      let count = 0;
      for (let row = first; row < end; row++) if (pass.weights?.[row] !== 0) pending[count++] = row;
      for (const kernel of kernels) count = kernel(pass, first, pending, count);
      for (const row of pending.subarray(0, count)) {
        const tape = tapeOf(row);
        replay(tape, row);
        if (!tape || !paths.cellsAreInputs || kernels.length === MOST_KERNELS) continue;
        replays.set(tape, (replays.get(tape) ?? 0) + 1);
        if (replays.get(tape) !== REPLAYS_BEFORE_COMPILING) continue;
        const kernel = compile(tape.program, order, { numbers: paths.numbers, labels: paths.labels, example: row });
        if (kernel) kernels.push(kernel);
      }
    };
  }
}
