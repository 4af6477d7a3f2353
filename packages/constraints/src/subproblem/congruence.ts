// Products of matrices, which take most of the time on a large problem. Each skips zeros where there are many.
import { dot } from "@arcopt/core";
import { multiply, type Rows, zeros } from "./matrix.js";
import { Normal } from "./normal.js";
import { vector } from "./vectors.js";

/** Below this many vectors, looking for zeros costs more than it saves. */
const FEW = 12;
/** Rows are multiplied entry by entry if no more than this share of their entries is not zero. */
const SPARSE_SHARE = 0.2;

/** The rows with lists of their entries that are not zero, if those are few. */
function sparseRows(rows: Rows): Normal[] | undefined {
  if (rows.length < FEW) return;
  let spare = SPARSE_SHARE * rows.length * rows[0].length;
  const listed: Normal[] = [];
  for (const row of rows) {
    listed.push(new Normal(row));
    spare -= listed[listed.length - 1].support.length;
    if (spare < 0) return;
  }
  return listed;
}

/** Writes the products of rows `i` and `i + 1` of `a` with four rows of `b`, which share each entry that is loaded. */
function multiplyBlock(a: Rows, i: number, b: Rows, j: number, out: Float64Array): void {
  const p = a[i];
  const q = a[i + 1];
  const b0 = b[j];
  const b1 = b[j + 1];
  const b2 = b[j + 2];
  const b3 = b[j + 3];
  let p0 = 0;
  let p1 = 0;
  let p2 = 0;
  let p3 = 0;
  let q0 = 0;
  let q1 = 0;
  let q2 = 0;
  let q3 = 0;
  for (let k = 0; k < p.length; k++) {
    const u = p[k];
    const v = q[k];
    const c0 = b0[k];
    const c1 = b1[k];
    const c2 = b2[k];
    const c3 = b3[k];
    p0 += u * c0;
    p1 += u * c1;
    p2 += u * c2;
    p3 += u * c3;
    q0 += v * c0;
    q1 += v * c1;
    q2 += v * c2;
    q3 += v * c3;
  }
  const first = i * b.length + j;
  const second = first + b.length;
  out[first] = p0;
  out[first + 1] = p1;
  out[first + 2] = p2;
  out[first + 3] = p3;
  out[second] = q0;
  out[second + 1] = q1;
  out[second + 2] = q2;
  out[second + 3] = q3;
}

/** `ABᵀ`, flat by rows. With `lower`, the entries above the diagonal may be left out. */
export function products(a: Rows, b: Rows, lower = false, sparse = sparseRows(b)): Float64Array {
  const width = b.length;
  const out = vector(a.length * width);
  const blocked = !sparse && a.length >= 2 && width >= 4;
  for (let i = 0; i < a.length; i += blocked ? 2 : 1) {
    const end = lower ? Math.min(i + 2, width) : width;
    // The last block of a row or a column overlaps the one before it.
    if (blocked)
      for (let j = 0; j < end; j += 4) multiplyBlock(a, Math.min(i, a.length - 2), b, Math.min(j, width - 4), out);
    else for (let j = 0; j < end; j++) out[i * width + j] = sparse ? sparse[j].dot(a[i]) : dot(a[i], b[j]);
  }
  return out;
}

/** `VAVᵀ`, flat by rows: the symmetric matrix `A` as the rows of `V` see it. */
export function congruence(a: Rows, vectors: Rows): Float64Array {
  const size = vectors.length;
  const sparse = sparseRows(vectors);
  const images = zeros(size, a.length);
  if (sparse || size < FEW) for (let i = 0; i < size; i++) multiply(a, vectors[i], images[i]);
  else {
    const flat = products(vectors, a);
    for (let i = 0; i < size; i++) images[i] = flat.subarray(i * a.length, (i + 1) * a.length);
  }
  const out = products(images, vectors, true, sparse);
  for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) out[j * size + i] = out[i * size + j];
  return out;
}
