/** The parts of ml-matrix that the backend uses. Node loads them on the first call, bundlers up front. */
export function mlMatrix(): Pick<
  typeof import("ml-matrix"),
  "CholeskyDecomposition" | "EigenvalueDecomposition" | "Matrix"
>;
