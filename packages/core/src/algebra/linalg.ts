/** Eigenvalues in ascending order; row `k` of `vectors` is the unit eigenvector of `values[k]`. */
export interface Eigendecomposition {
  values: Float64Array;
  vectors: Float64Array;
}

/** `A = Q T Qᵀ` with `Q` orthogonal and `T` tridiagonal. */
export interface TridiagonalForm {
  readonly diagonal: Float64Array;
  /** `offDiagonal[i]` joins rows `i` and `i + 1`; it has `n − 1` entries. */
  readonly offDiagonal: Float64Array;
  /** `Qᵀv` */
  reduce(v: Float64Array): Float64Array;
  /** `Qy` */
  lift(y: Float64Array): Float64Array;
}

/** A symmetric matrix that the backend may keep in its own memory between calls. */
export interface HeldMatrix<Factor = unknown> {
  /** `out = Av` */
  multiply(v: Float64Array, out: Float64Array): void;
  /** Factorizes `A + shift·I`, as `LinAlg.chol` does. */
  chol(shift: number): Factor | undefined;
}

/** Long vectors that the backend may keep in its own memory. Any other array may take part, at the cost of a copy. */
export interface VectorStore {
  /** A new vector of zeros. */
  allocate(): Float64Array;
  /** `Vᵀv` */
  dots(columns: readonly Float64Array[], v: Float64Array): number[];
  /** `out = Vw`, for one or more columns. `out` may be the first of them. Returns `otherᵀout`, or 0 without `other`. */
  combine(
    columns: readonly Float64Array[],
    weights: ArrayLike<number>,
    out: Float64Array,
    other?: Float64Array,
  ): number;
}

/** Where the entries of a sparse Cholesky factor lie, in one array. */
export type SparseLayout = SupernodalLayout | EnvelopeLayout;

export interface FactorLayout {
  /** Row and column `k` of the factor belong to variable `order[k]`. */
  readonly order: Int32Array;
  /** The length of the factor's array. */
  readonly size: number;
  /** Where each entry of the matrix lies in it. */
  readonly targets: Int32Array;
}

/**
 * The columns form panels, which are runs of columns that have the same rows. Each panel is a dense block, stored by
 * columns, with a spare entry at the end of each column. The lists by panel have one more entry, for the end.
 */
export interface SupernodalLayout extends FactorLayout {
  readonly kind: "supernodal";
  /** The first column of each panel. */
  readonly firsts: Int32Array;
  /** Where each panel's rows start in `rows`. They ascend, and begin with the panel's own columns. */
  readonly rowStarts: Int32Array;
  readonly rows: Int32Array;
  /** Where each panel's block starts in the factor. */
  readonly offsets: Int32Array;
}

/** Row `i` is stored from column `firsts[i]` up to the diagonal, and has its column `j` at `bases[i] + j`. */
export interface EnvelopeLayout extends FactorLayout {
  readonly kind: "envelope";
  readonly firsts: Int32Array;
  readonly bases: Int32Array;
}

/** Room for one sparse factor, which the backend may keep in its own memory. */
export interface HeldSparse {
  /** Factorizes the matrix of these entries plus `shift·I`, and says whether that is positive definite. */
  chol(values: Float64Array, shift: number): boolean;
  /** Solves with the last factor. `out` may be `b`. */
  solve(b: Float64Array, out: Float64Array): void;
}

/**
 * Dense kernels on symmetric matrices, flat by rows with both triangles filled. Inputs are left unchanged, results
 * belong to the caller, and a matrix with an entry that is not finite is a `RangeError`.
 */
export interface LinAlg<Factor = unknown> {
  readonly name: string;
  eig(a: Float64Array, n: number): Eigendecomposition;
  /** The Cholesky factor, or `undefined` if `a` is not positive definite. */
  chol(a: Float64Array, n: number): Factor | undefined;
  solve(factor: Factor, b: Float64Array): Float64Array;
  /** Optional, for speed: without it, core uses `eig`. */
  tridiagonalize?(a: Float64Array, n: number): TridiagonalForm;
  /** Optional, for speed. The caller leaves `a` unchanged while it uses the result. */
  hold?(a: Float64Array, n: number): HeldMatrix<Factor>;
  /** Optional, for speed: room for about `count` vectors of length `n`, or `undefined` where that does not pay. */
  store?(n: number, count: number): VectorStore | undefined;
  /** Optional, for speed: room to factorize sparse matrices of one layout, or `undefined` where that does not pay. */
  holdSparse?(layout: SparseLayout): HeldSparse | undefined;
}
