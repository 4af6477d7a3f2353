import type { ShiftedSystem } from "./shifts.js";

/** A tridiagonal matrix, factorized as `LDLᵀ` in O(n) for each shift. */
export function tridiagonalSystem(diagonal: Float64Array, offDiagonal: ArrayLike<number>): ShiftedSystem {
  const n = diagonal.length;
  const pivots = new Float64Array(n);
  const solve = (b: Float64Array): Float64Array => {
    const x = b.slice();
    for (let i = 1; i < n; i++) x[i] -= (offDiagonal[i - 1] / pivots[i - 1]) * x[i - 1];
    x[n - 1] /= pivots[n - 1];
    for (let i = n - 2; i >= 0; i--) x[i] = (x[i] - offDiagonal[i] * x[i + 1]) / pivots[i];
    return x;
  };
  return {
    diagonal,
    offDiagonalSums: () =>
      diagonal.map((_, i) => (i > 0 ? Math.abs(offDiagonal[i - 1]) : 0) + (i < n - 1 ? Math.abs(offDiagonal[i]) : 0)),
    factor(shift) {
      for (let i = 0; i < n; i++) {
        pivots[i] = diagonal[i] + shift - (i > 0 ? (offDiagonal[i - 1] / pivots[i - 1]) * offDiagonal[i - 1] : 0);
        if (!(pivots[i] > 0)) return;
      }
      return solve;
    },
  };
}
