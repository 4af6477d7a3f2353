// What the direct subsolvers keep from point to point: the analysis of the pattern, and the room for its factor.
import { FactoredSolver, type Part, type Run } from "@arcopt/core";
import { Cholesky } from "./cholesky.js";
import type { SparseMatrix } from "./matrix.js";
import { analyse, type Structure } from "./symbolic.js";
import type { Triangle } from "./triangle.js";

/** The most entries of a factor: 400 MB. */
export const MAX_ENTRIES = 50_000_000;
/** An analysis takes about as long as this many multiplications of a factorization, for each entry of the matrix. */
const ANALYSIS_WORK = 500;
/** A solve takes two multiplications for each entry of the factor. A factorization is dear from this many. */
const DEAR = 8;

/** The diagonal, and the three vectors that a solver works in. */
const VECTORS = 4;

/** One part, so that the steps and the final check of a run analyse a pattern only once. */
const structures: Part<WeakMap<Triangle, Structure | undefined>> = { name: "structures", start: () => new WeakMap() };

interface Analysis {
  readonly triangle: Triangle;
  /** Absent if the factor is too costly. */
  readonly cholesky?: Cholesky;
}

export interface Direct {
  readonly solver: FactoredSolver;
  /** The multiplications of one factorization. */
  readonly work: number;
}

export class DirectState {
  #whole?: Analysis;
  #part?: Analysis;
  #last?: FactoredSolver;
  #vectors: Float64Array[] = [];

  /** `maxWork` is the most multiplications of a factorization, for a matrix of so many entries. */
  constructor(
    private readonly run: Run,
    private readonly tolerance: number,
    private readonly maxWork: (entries: number) => number,
  ) {}

  #analyse(triangle: Triangle): Analysis {
    const { run } = this;
    const known = run.use(structures);
    if (!known.has(triangle)) {
      run.count("sparseAnalyses");
      known.set(triangle, analyse(triangle, MAX_ENTRIES));
    }
    const structure = known.get(triangle);
    if (!(structure && structure.work <= this.maxWork(triangle.columns.length))) return { triangle };
    run.diagnostics.counters.sparseFactorEntries = structure.size;
    return { triangle, cholesky: new Cholesky(triangle, structure, run.linalg) };
  }

  /** The whole pattern's analysis serves its parts too, unless a small part saves more than its own analysis costs. */
  #choleskyFor(triangle: Triangle): Cholesky | undefined {
    let whole = triangle;
    while (whole.origin) whole = whole.origin.triangle;
    if (this.#whole?.triangle !== whole) this.#whole = this.#analyse(whole);
    const { cholesky } = this.#whole;
    const cheap = cholesky && cholesky.structure.work <= ANALYSIS_WORK * whole.columns.length;
    if (cheap || 2 * triangle.n > whole.n) return cholesky;
    if (this.#part?.triangle !== triangle) this.#part = this.#analyse(triangle);
    return this.#part.cholesky;
  }

  /** `undefined` if the factor is too costly. No factorization is made before a step is asked for. */
  prepare(matrix: SparseMatrix, gradient: Float64Array): Direct | undefined {
    const { run } = this;
    const cholesky = this.#choleskyFor(matrix.triangle);
    if (!cholesky) return;
    if (!(this.#vectors[0]?.length >= matrix.n))
      this.#vectors = Array.from({ length: VECTORS }, () => new Float64Array(Math.max(matrix.n, run.n)));
    const [diagonal, ...room] = this.#vectors.map((vector) => vector.subarray(0, matrix.n));
    const system = {
      diagonal: matrix.diagonalInto(diagonal),
      room,
      dear: cholesky.structure.work > DEAR * cholesky.structure.size,
      offDiagonalSums: () => matrix.offDiagonalSums(),
      factor(shift: number) {
        run.count("sparseFactorizations");
        return cholesky.factor(matrix.triangle, matrix.values, shift);
      },
    };
    this.#last = new FactoredSolver(system, gradient, this.tolerance, this.#last?.guess);
    return { solver: this.#last, work: cholesky.structure.work };
  }
}
