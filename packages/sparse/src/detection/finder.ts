import type { Run, Task } from "@arcopt/core";
import { Estimator, sample } from "../estimate.js";
import type { SparseMatrix } from "../matrix.js";
import { type Column, stencilOf, triangleOf } from "./stencil.js";
import { type Misfit, Witness } from "./witness.js";

/** Where the first columns are read, as shares of `n`. They are far apart, and away from the edges of a square grid. */
const FIRST_COLUMNS = [0.2713, 0.6287];
/** After this many columns, a pattern that still does not fit is given up. */
const MOST_COLUMNS = 7;
/** A column is read only for its zeros, so its step is long enough to show small entries through the rounding. */
const COLUMN_STEP = 1e-4;
/** The relative error of a row up to which the pattern is taken to be right. Differences err far less, as a rule. */
const FITS = 1e-4;
/** Differences that err by more than this are of no use, even in the right pattern. */
const USABLE = 0.05;
/** How many neighbours of the worst row are read before its error is put down to the differences. */
const SUSPECTS = 2;
/** The relative error up to which the last point's matrix is as good as a new estimate. */
const UNCHANGED = 1e-6;
/** A pattern whose matrices take more gradients or entries than this is not used. */
const MOST_GROUPS = 80;
const MOST_ENTRIES = 10_000_000;

/** Finds the Hessian's pattern from gradients, and estimates its entries. */
export class PatternFinder {
  /** Whether the search has ended without a pattern. */
  failed = false;
  readonly #columns: Column[] = [];
  #estimator?: Estimator;
  #witness?: Witness;
  #last?: { matrix: SparseMatrix; version: number };

  constructor(private readonly run: Run) {}

  /** Whether a pattern has been found, and has fitted every time since. */
  get found(): boolean {
    return this.#last !== undefined;
  }

  /** The Hessian at the run's point, or `undefined` if it has no pattern that this can find. */
  *matrix(): Task<SparseMatrix | undefined> {
    const { run } = this;
    if (this.failed || this.#last?.version === run.version) return this.#last?.matrix;
    const matrix = this.#estimator || (yield* this.#guess()) ? yield* this.#estimate() : undefined;
    this.#last = matrix && { matrix, version: run.version };
    this.failed = !matrix;
    run.diagnostics.counters.sparseDifferenceGroups = matrix ? (this.#estimator?.groups.length ?? 0) : 0;
    return matrix;
  }

  *#guess(): Task<boolean> {
    const { n, domain } = this.run;
    const fixed = (i: number): boolean => domain.box !== undefined && domain.box.lower[i] === domain.box.upper[i];
    for (const share of FIRST_COLUMNS) {
      let variable = Math.floor(share * n);
      while (variable < n - 1 && fixed(variable)) variable++;
      this.#columns.push(yield* this.#read(variable));
    }
    return this.#adopt();
  }

  /** Each estimate that does not fit leads to the column of its worst row, and so to a wider pattern. */
  *#estimate(): Task<SparseMatrix | undefined> {
    this.#witness ??= new Witness(this.run);
    const witness = this.#witness;
    yield* witness.observe();
    if (this.#last) {
      const { errors, worst } = witness.misfit(this.#last.matrix);
      if (errors[worst] <= UNCHANGED) return this.#last.matrix;
    }
    while (this.#estimator) {
      const matrix = yield* this.#estimator.estimate(this.run.point);
      const misfit = witness.misfit(matrix);
      const error = misfit.errors[misfit.worst];
      if (error <= FITS) return matrix;
      const stray = yield* this.#strayColumn(matrix, misfit);
      // With no entry outside the pattern, the error is that of the differences themselves.
      if (!stray) return error <= USABLE ? matrix : undefined;
      if (this.#columns.push(stray) > MOST_COLUMNS) return;
      this.#adopt();
    }
  }

  /** Looks for an entry outside the pattern. It spoils the estimates in its own row, and by symmetry in a neighbour's. */
  *#strayColumn({ triangle }: SparseMatrix, { errors, worst }: Misfit): Task<Column | undefined> {
    const strays = ({ variable, rows }: Column): boolean => rows.some((row) => !triangle.has(row, variable));
    const own = yield* this.#read(worst);
    if (strays(own)) return own;
    const neighbours = own.rows.filter((row) => row !== worst && errors[row] > FITS);
    for (const row of neighbours.sort((i, j) => errors[j] - errors[i]).slice(0, SUSPECTS)) {
      const column = yield* this.#read(row);
      if (strays(column)) return column;
    }
  }

  /** Moves one variable, and notes which components of the gradient change at all. */
  *#read(variable: number): Task<Column> {
    const { run } = this;
    const { x, gradient } = run.point;
    const ahead = new Float64Array(run.n);
    yield* sample(run, run.point, Int32Array.of(variable), COLUMN_STEP, x.slice(), ahead);
    const rows: number[] = [];
    for (let i = 0; i < run.n; i++) if (ahead[i] !== gradient[i]) rows.push(i);
    return { variable, rows };
  }

  /** Takes up the stencil of the columns read so far, and says whether it is affordable. */
  #adopt(): boolean {
    const { run } = this;
    const stencil = stencilOf(run.n, this.#columns);
    this.#estimator = undefined;
    if (!stencil) return false;
    if (run.n * (1 + stencil.distances.length + stencil.hubs.length) > MOST_ENTRIES) return false;
    const estimator = new Estimator(run, triangleOf(run.n, stencil));
    if (estimator.groups.length <= MOST_GROUPS) this.#estimator = estimator;
    return this.#estimator !== undefined;
  }
}
