import { done, type Task } from "../evaluation/task.js";
import type { Model } from "./model.js";

/** The most variables of a dense matrix: one such matrix takes 200 MB. */
export const DENSE_LIMIT = 5000;

/** Refuses a dense matrix that is too large, before anything is allocated or evaluated. */
export function checkDenseSize(n: number): void {
  if (n <= DENSE_LIMIT) return;
  throw new RangeError(
    `A dense Hessian is limited to ${DENSE_LIMIT} variables, and this problem has ${n}. ` +
      "Supply hessianProduct or sparseHessian instead, or only the gradient.",
  );
}

/** `out = Av` */
export function multiplyDense(a: Float64Array, v: Float64Array, out: Float64Array): void {
  const n = v.length;
  for (let i = 0; i < n; i++) {
    let sum = 0;
    for (let j = 0, k = i * n; j < n; j++, k++) sum += a[k] * v[j];
    out[i] = sum;
  }
}

/** Whether `a` is finite and exactly symmetric. Four rows at a time share each cache line of a column. */
function isSymmetric(a: Float64Array, n: number): boolean {
  let sum = 0;
  for (let first = 0; first < n; first += 4) {
    const i = Math.min(first, n - 4);
    for (let lower = i * n, upper = i, end = lower + i + 4; lower < end; lower++, upper += n) {
      const near = Math.abs(a[lower] - a[upper]) + Math.abs(a[lower + n] - a[upper + 1]);
      sum += near + Math.abs(a[lower + 2 * n] - a[upper + 2]) + Math.abs(a[lower + 3 * n] - a[upper + 3]);
    }
  }
  return sum === 0;
}

/** Averages `a` with its transpose. Returns the largest difference between the two, or NaN if `a` is not finite. */
export function symmetrize(a: Float64Array, n: number): number {
  if (n >= 4 && isSymmetric(a, n)) return 0;
  let worst = 0;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const difference = a[i * n + j] - a[j * n + i];
      worst = Math.max(worst, Number.isFinite(difference) ? Math.abs(difference) : Number.NaN);
      a[i * n + j] = a[j * n + i] += difference / 2;
    }
  }
  return worst;
}

/** The model of a symmetric matrix, flat by rows. It reads `a` in place. */
export function denseModel(a: Float64Array, n: number): Model {
  return {
    n,
    dense: a,
    multiply: (v, out) => done(multiplyDense(a, v, out)),
    diagonal() {
      const diagonal = new Float64Array(n);
      for (let i = 0; i < n; i++) diagonal[i] = a[i * n + i];
      return diagonal;
    },
    select({ indices, scale }) {
      const m = indices?.length ?? n;
      const part = new Float64Array(m * m);
      for (let p = 0; p < m; p++) {
        const i = indices ? indices[p] : p;
        for (let q = 0; q < m; q++) {
          const j = indices ? indices[q] : q;
          part[p * m + q] = scale ? a[i * n + j] * (scale[i] * scale[j]) : a[i * n + j];
        }
      }
      return denseModel(part, m);
    },
  };
}

/** A model's own matrix, flat by rows, or else a new one from a product for each row. */
export function* matrixOf(model: Model): Task<Float64Array> {
  const { n, dense } = model;
  if (dense) return dense;
  const matrix = new Float64Array(n * n);
  const [unit, row] = [new Float64Array(n), new Float64Array(n)];
  for (let i = 0; i < n; i++) {
    unit.fill(0)[i] = 1;
    yield* model.multiply(unit, row);
    matrix.set(row, i * n);
  }
  symmetrize(matrix, n);
  return matrix;
}
