// Dense kernels on panels, which are blocks of `l` stored by columns, `stride` entries apart.

/**
 * Subtracts `A·Bᵀ` from a panel. `A` is `height` rows of `depth` columns from `source`, and `B` its first `count` rows.
 * Row `j` of `B` goes to the column that starts at `l[columns[j]]`, and row `i` of `A` to entry `lines[i]` of it. What
 * falls above the diagonal is skipped or left as rubbish.
 */
export function subtractProduct(
  l: Float64Array,
  source: number,
  stride: number,
  depth: number,
  height: number,
  count: number,
  lines: Int32Array,
  columns: Int32Array,
): void {
  let i = 0;
  // Blocks of 4 × 2 sums fit the registers.
  for (; i + 4 <= height; i += 4) {
    const t0 = lines[i];
    const t1 = lines[i + 1];
    const t2 = lines[i + 2];
    const t3 = lines[i + 3];
    const last = Math.min(count, i + 4);
    for (let j = 0; j < last; j += 2) {
      const pair = j + 1 < last;
      const second = pair ? 1 : 0;
      let s0 = 0;
      let s1 = 0;
      let s2 = 0;
      let s3 = 0;
      let u0 = 0;
      let u1 = 0;
      let u2 = 0;
      let u3 = 0;
      for (let p = source + i, q = source + j, end = p + depth * stride; p < end; p += stride, q += stride) {
        const b = l[q];
        const c = l[(q + second) | 0];
        const a0 = l[p];
        const a1 = l[(p + 1) | 0];
        const a2 = l[(p + 2) | 0];
        const a3 = l[(p + 3) | 0];
        s0 += a0 * b;
        s1 += a1 * b;
        s2 += a2 * b;
        s3 += a3 * b;
        u0 += a0 * c;
        u1 += a1 * c;
        u2 += a2 * c;
        u3 += a3 * c;
      }
      let column = columns[j];
      l[t0 + column] -= s0;
      l[t1 + column] -= s1;
      l[t2 + column] -= s2;
      l[t3 + column] -= s3;
      if (!pair) break;
      column = columns[j + 1];
      l[t0 + column] -= u0;
      l[t1 + column] -= u1;
      l[t2 + column] -= u2;
      l[t3 + column] -= u3;
    }
  }
  for (; i < height; i++) {
    for (let j = 0; j < count && j <= i; j++) {
      l[lines[i] + columns[j]] -= inner(l, source + i, source + j, stride, depth);
    }
  }
}

/** The inner product of two rows. */
function inner(l: Float64Array, a: number, b: number, stride: number, depth: number): number {
  let sum = 0;
  for (let k = 0; k < depth * stride; k += stride) sum += l[a + k] * l[b + k];
  return sum;
}

/**
 * Finishes a column, from its diagonal entry down, which still lacks the updates of the `depth` columns before it. It
 * says whether the pivot is positive, and leaves the reciprocal of its root on the diagonal.
 */
export function finishColumn(
  l: Float64Array,
  diagonal: number,
  stride: number,
  depth: number,
  height: number,
  shift: number,
): boolean {
  const first = diagonal - depth * stride;
  const pivot = l[diagonal] + shift - inner(l, first, first, stride, depth);
  if (!(pivot > 0 && pivot < Infinity)) return false;
  const inverse = 1 / Math.sqrt(pivot);
  l[diagonal] = inverse;
  for (let i = 1; i < height; i++)
    l[diagonal + i] = (l[diagonal + i] - inner(l, first + i, first, stride, depth)) * inverse;
  return true;
}
