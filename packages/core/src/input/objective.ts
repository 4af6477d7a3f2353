/** A symmetric matrix by its lower triangle, 0-based. Duplicates add up. */
export interface SparseEntries {
  readonly rows: ArrayLike<number>;
  readonly columns: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** Flat by rows, nested arrays, or an `ml-matrix` Matrix. */
export type MatrixLike = ArrayLike<number> | ArrayLike<ArrayLike<number>> | { to1DArray(): ArrayLike<number> };

/** A callback returns its value, or fills `out` and returns nothing. */
// biome-ignore lint/suspicious/noConfusingVoidType: a function with no return statement has the type void
export type Filled<T> = T | void;

/** The function to minimize, with the derivatives that you have. What is missing is approximated. */
export interface Objective {
  /** NaN or +Infinity means "outside the domain": the step is rejected, and no derivative is asked for there. */
  f(x: Float64Array): number;
  gradient?(x: Float64Array, out: Float64Array): Filled<ArrayLike<number>>;
  hessian?(x: Float64Array, out: Float64Array): Filled<MatrixLike>;
  sparseHessian?(x: Float64Array): SparseEntries;
  hessianProduct?(x: Float64Array, v: Float64Array, out: Float64Array): Filled<ArrayLike<number>>;
  /** Applies a positive definite approximation of the Hessian's inverse. Only the Lanczos subsolver calls it. */
  precondition?(x: Float64Array, v: Float64Array, out: Float64Array): Filled<ArrayLike<number>>;
}

type Awaitable<F> = F extends (...args: infer A) => infer R ? (...args: A) => R | PromiseLike<R> : F;

/** An objective whose callbacks may return promises. */
export type AsyncObjective = { [K in keyof Objective]: Awaitable<Objective[K]> };

/** The name of a callback. */
export type Callback = keyof Objective;

/** Which callbacks an objective has. */
export type Offers = Readonly<Partial<Record<Callback, boolean>>>;
