// A model whose matrix is B = RᵀR + remainder, and its subsolver. Neither forms RᵀR, whose condition number is the square
// of the Jacobian's.
import {
  choleskySubsolver,
  denseModel,
  done,
  dot,
  type Model,
  maxNorm,
  multiplyDense,
  type Prepared,
  type Selection,
  type Step,
  type Subsolver,
  type SubsolverState,
  solveSpectral,
  type Task,
} from "@arcopt/core";
import { combine, gramSpectrum } from "../algebra/svd.js";

export class FactoredModel implements Model {
  readonly n: number;

  /** `columns` are those of R, each with the relative `error`. The remainder is dense. */
  constructor(
    readonly columns: readonly Float64Array[],
    readonly error: number,
    readonly remainder?: Model,
  ) {
    this.n = columns.length;
  }

  *multiply(v: Float64Array, out: Float64Array): Task<void> {
    const image = combine(this.columns, v);
    if (this.remainder) yield* this.remainder.multiply(v, out);
    else out.fill(0);
    for (const [j, column] of this.columns.entries()) out[j] += dot(column, image);
  }

  select(selection: Selection): Model {
    const { indices = this.columns.keys(), scale } = selection;
    const columns = Array.from(indices, (j) => this.columns[j].map((entry) => entry * (scale?.[j] ?? 1)));
    return new FactoredModel(columns, this.error, this.remainder?.select?.(selection));
  }
}

/** Solves for the step of a `FactoredModel` in the basis of R's right singular vectors. Any other model is factorized. */
export const singularValueSubsolver: Subsolver = {
  name: "singular values",
  start(run) {
    const cholesky = run.use(choleskySubsolver());
    return {
      prepare(subproblem) {
        const { gradient, model } = subproblem;
        return model instanceof FactoredModel ? prepare(gradient, model, cholesky) : cholesky.prepare(subproblem);
      },
    };
  },
};

function prepare(
  gradient: Float64Array,
  { n, columns, error, remainder }: FactoredModel,
  cholesky: SubsolverState,
): Prepared {
  const { values, vectors } = gramSpectrum(columns.map((column) => column.slice()));
  const basis = columns.map((_, k) => vectors.subarray(k * n, k * n + n));
  const rotated = Float64Array.from(basis, (vector) => dot(vector, gradient));
  const liftStep = (found?: Step) => found && { ...found, step: combine(basis, found.step) };

  // Where the columns cancel to within their errors, the slope is noise that would send the step along a ridge.
  const squares = columns.map((column) => dot(column, column));
  for (const [k, vector] of basis.entries()) {
    if (values[k] <= error ** 2 * vector.reduce((sum, entry, j) => sum + entry ** 2 * squares[j], 0)) rotated[k] = 0;
  }
  if (!remainder?.dense) {
    return {
      solve: (regularizer) => done(liftStep(solveSpectral(values, rotated, regularizer))),
      lowest: () => done({ value: values[0], vector: basis[0], norm: maxNorm(values) }),
    };
  }

  // In this basis the ill-conditioning is a mere scaling of the diagonal, to which Cholesky is indifferent.
  const matrix = new Float64Array(n * n);
  const product = new Float64Array(n);
  for (let k = 0; k < n; k++) {
    multiplyDense(remainder.dense, basis[k], product);
    for (let j = 0; j <= k; j++)
      matrix[j * n + k] = matrix[k * n + j] = dot(basis[j], product) + (j === k ? values[k] : 0);
  }
  const inner = cholesky.prepare({ gradient: rotated, model: denseModel(matrix, n) });
  return {
    *solve(regularizer, tolerance) {
      return liftStep(yield* inner.solve(regularizer, tolerance));
    },
    *lowest() {
      const pair = yield* inner.lowest();
      return { ...pair, vector: combine(basis, pair.vector) };
    },
  };
}
