export { cholesky, solve } from "./cholesky";
export { eig, eigSpace } from "./eigen";
export { factorEnvelope, solveEnvelope } from "./envelope";
export { reflect, tridiagonalize } from "./householder";
export { gather, isIdentity, scatter } from "./indexed";
export { magnitude } from "./simd";
export { factorPanels, layOutPanels, solvePanels } from "./supernodal";
export { multiply } from "./symmetric";
export { inner, mix, mixInner } from "./vectors";

/** The first address that the kernels do not use for themselves. */
export function heapBase(): usize {
  return __heap_base;
}
