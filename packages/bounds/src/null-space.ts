// The faces of a box with equalities: a Householder basis of the null space of the free columns.
import { addScaled, denseModel, dot, type Embedding, norm, scaled } from "@arcopt/core";
import { coordinateFaces, type FaceMaker, modelThrough, Scratch } from "./region.js";

/** A row says nothing new on a face if no more than this much of it is left there. */
const DEPENDENT = 1e-11;

/** Applies `I − vvᵀ` to the last `v.length` entries of `x`. */
function reflect(v: Float64Array, x: Float64Array): void {
  const tail = x.subarray(x.length - v.length);
  addScaled(tail, -dot(v, tail), v, tail);
}

/** QR with pivoting, in the columns' own memory. Reflector `k` has `k` entries fewer than a column. */
function reflectorsOf(columns: Float64Array[]): Float64Array[] {
  const reflectors: Float64Array[] = [];
  for (let k = 0; columns.length > 0; k++) {
    const sizes = columns.map((column) => norm(column.subarray(k)));
    const size = Math.max(...sizes);
    if (!(size > DEPENDENT)) break;
    const v = columns.splice(sizes.indexOf(size), 1)[0].subarray(k);
    v[0] += v[0] < 0 ? -size : size;
    scaled(1 / Math.sqrt(size * Math.abs(v[0])), v, v);
    for (const column of columns) reflect(v, column);
    reflectors.push(v);
  }
  return reflectors;
}

/** `ZᵀBZ`, where `Z` spans what the reflectors leave. Each reflection is a symmetric update that drops a variable. */
function reduceDense(matrix: Float64Array, reflectors: Float64Array[]): Float64Array {
  let a = matrix;
  const out = new Float64Array((reflectors[0].length - 1) ** 2);
  for (const v of reflectors) {
    const n = v.length;
    const w = new Float64Array(n);
    for (let i = 0; i < n; i++) w[i] = dot(a.subarray(i * n, i * n + n), v);
    addScaled(w, -dot(w, v) / 2, v, w);
    for (let i = 1, k = 0; i < n; i++)
      for (let j = 1; j < n; j++) out[k++] = a[i * n + j] - (v[i] * w[j] + w[i] * v[j]);
    a = out.subarray(0, (n - 1) ** 2);
  }
  return a;
}

export function nullSpaceFaces(rows: Float64Array[]): FaceMaker {
  const n = rows[0].length;
  const coordinateFace = coordinateFaces(n);
  const columns = new Scratch<number>(n);
  const scratch = new Scratch<string>(n);
  return (model, free, scale) => {
    // Only a dense matrix keeps its form on the null space, so no other is worth selecting from.
    const outer = coordinateFace(model.dense ? model : { n, multiply: model.multiply.bind(model) }, free, scale);
    if (!outer) return;
    const work = scratch.get("work", free.length);
    const gather = (v: Float64Array, out: Float64Array): void =>
      outer.embedding ? outer.embedding.reduce(v, out) : out.set(v);
    const reflectors = reflectorsOf(
      rows.map((row, k) => {
        const column = columns.get(k, free.length);
        gather(row, column);
        let squares = 0;
        for (let i = 0; i < n; i++) squares += (scale ? row[i] * scale[i] : row[i]) ** 2;
        return scaled(1 / Math.sqrt(squares), column, column);
      }),
    );
    const rank = reflectors.length;
    const size = free.length - rank;
    if (size === 0) return;
    const embedding: Embedding = {
      lift(u, out) {
        work.fill(0, 0, rank).set(u, rank);
        for (let k = rank - 1; k >= 0; k--) reflect(reflectors[k], work);
        if (outer.embedding) outer.embedding.lift(work, out);
        else out.set(work);
      },
      reduce(v, out) {
        gather(v, work);
        for (const reflector of reflectors) reflect(reflector, work);
        out.set(work.subarray(rank));
      },
    };
    const { dense } = outer.model;
    if (!dense) return { model: modelThrough(model, embedding, size, scratch), embedding };
    return { model: rank === 0 ? outer.model : denseModel(reduceDense(dense, reflectors), size), embedding };
  };
}
