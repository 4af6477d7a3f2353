// Dense kernels on panels, which are blocks of `l` stored by rows.

/**
 * Subtracts `A·Bᵀ` from a later panel. `A` is the `height × width` block at `source`, and `B` its first `count` rows.
 * Row `i` of `A` goes to `l[lines[i]]` onwards, and row `j` of `B` to column `columns[j]` of it. What falls above the
 * diagonal is skipped or left as rubbish.
 */
export function subtractProduct(
  l: Float64Array,
  source: number,
  width: number,
  height: number,
  count: number,
  lines: Int32Array,
  columns: Int32Array,
): void {
  let i = 0;
  // Blocks of 4 × 2 sums fit the registers.
  for (; i + 4 <= height; i += 4) {
    const a = source + i * width;
    const t0 = lines[i];
    const t1 = lines[i + 1];
    const t2 = lines[i + 2];
    const t3 = lines[i + 3];
    const last = Math.min(count, i + 4);
    for (let j = 0; j < last; j += 2) {
      const pair = j + 1 < last;
      const second = pair ? width : 0;
      let s0 = 0;
      let s1 = 0;
      let s2 = 0;
      let s3 = 0;
      let u0 = 0;
      let u1 = 0;
      let u2 = 0;
      let u3 = 0;
      for (let p = a, q = source + j * width, end = a + width; p < end; p++, q++) {
        const b = l[q];
        const c = l[(q + second) | 0];
        const a0 = l[p];
        const a1 = l[(p + width) | 0];
        const a2 = l[(p + width + width) | 0];
        const a3 = l[(p + width + width + width) | 0];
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
      l[lines[i] + columns[j]] -= inner(l, source + i * width, source + j * width, width);
    }
  }
}

function inner(l: Float64Array, a: number, b: number, length: number): number {
  let sum = 0;
  for (let k = 0; k < length; k++) sum += l[a + k] * l[b + k];
  return sum;
}

/** Factorizes a panel in place, and says whether its pivots are positive. The diagonal gets their reciprocals. */
export function factorPanel(l: Float64Array, offset: number, width: number, height: number, shift: number): boolean {
  for (let i = 0; i < height; i++) {
    const row = offset + i * width;
    const last = Math.min(i, width);
    for (let j = 0, top = offset; j < last; j++, top += width) {
      l[row + j] = (l[row + j] - inner(l, row, top, j)) * l[top + j];
    }
    if (i >= width) continue;
    const pivot = l[row + i] + shift - inner(l, row, row, i);
    if (!(pivot > 0 && pivot < Infinity)) return false;
    l[row + i] = 1 / Math.sqrt(pivot);
  }
  return true;
}
