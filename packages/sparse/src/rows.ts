// Loops over a symmetric matrix in the form of a `Triangle`. Each is a function of its own, which V8 compiles once.

/** `out = Av` */
export function multiply(
  starts: Int32Array,
  columns: Int32Array,
  values: Float64Array,
  v: Float64Array,
  out: Float64Array,
): void {
  for (let i = 0, k = 0, n = starts.length - 1; i < n; i++) {
    const own = v[i];
    let sum = 0;
    for (const last = starts[i + 1] - 1; k < last; k++) {
      const j = columns[k];
      const value = values[k];
      sum += value * v[j];
      out[j] += value * own;
    }
    out[i] = sum + values[k++] * own;
  }
}

/** For each row, the sum of the absolute values off the diagonal. */
export function offDiagonalSums(
  starts: Int32Array,
  columns: Int32Array,
  values: Float64Array,
  out: Float64Array,
): Float64Array {
  for (let i = 0, k = 0; i < out.length; i++, k++) {
    let sum = 0;
    for (const last = starts[i + 1] - 1; k < last; k++) {
      const size = Math.abs(values[k]);
      sum += size;
      out[columns[k]] += size;
    }
    out[i] = sum;
  }
  return out;
}

/** Multiplies each row and each column by its scale, in place. */
export function rescale(starts: Int32Array, columns: Int32Array, values: Float64Array, scale: Float64Array): void {
  for (let i = 0, k = 0, n = starts.length - 1; i < n; i++) {
    const own = scale[i];
    for (const end = starts[i + 1]; k < end; k++) values[k] *= own * scale[columns[k]];
  }
}
