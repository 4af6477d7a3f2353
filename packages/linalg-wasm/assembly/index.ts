export { cholesky, solve } from "./cholesky";
export { eig, eigSpace } from "./eigen";
export { reflect, tridiagonalize } from "./householder";
export { magnitude } from "./simd";
export { factorSparse, layOutSparse, solveSparse } from "./supernodal";
export { multiply } from "./symmetric";
export { inner, mix } from "./vectors";

/** The first address that the kernels do not use for themselves. */
export function heapBase(): usize {
  return __heap_base;
}
