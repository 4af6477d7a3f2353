import { isGraded, maxNorm, unitsOf } from "../algebra/vector.js";
import type { SparseEntries } from "../input/objective.js";
import type { Model } from "../model/model.js";
import type { Iterate } from "../run/iterate.js";
import type { Scaling } from "../run/parts.js";
import type { Sizes } from "../run/sizes.js";

/** Curvatures this far apart mean that the variables are in different units. */
const GRADED = 1e4;
/** Among many variables a few are always unlike the rest, so there the logarithms' standard deviation must pass this. */
const SPREAD = Math.LN10;
/** A run that takes this many iterations, and then each time twice as many, tries another scaling. */
const PHASE = 50;
/** A variable's curvature is taken to fall no faster than this, so that passing through zero does not free it at once. */
const SLOWEST_FALL = 0.8;
/** A variable with no curvature gets this share of the largest, which keeps its unit finite. */
const LEAST_SHARE = 1e-20;
/** These keep the logarithms finite, where a size or the whole Hessian is zero. */
const LEAST_SIZE = 1e-30;
const LEAST_CURVATURE = 1e-300;

/** For each variable, its diagonal entry, or what its row needs of it to be no smaller than the other entries. */
function curvatures({ n, dense, sparse }: Model, diagonal: Float64Array): Float64Array {
  const sizes = new Float64Array(n);
  if (dense)
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) raise(sizes, i, Math.abs(dense[i * n + j]), diagonal[j]);
  else if (sparse) raiseBySparse(sizes, sparse, diagonal);
  return sizes;
}

/** Raises a size to what an entry needs of it, so that it and the `other` diagonal entry together outweigh the entry. */
function raise(sizes: Float64Array, i: number, entry: number, other: number): void {
  if (!(entry > sizes[i])) return;
  const need = entry < Math.abs(other) ? entry * (entry / Math.abs(other)) : entry;
  if (need > sizes[i]) sizes[i] = need;
}

function raiseBySparse(sizes: Float64Array, { rows, columns, values }: SparseEntries, diagonal: Float64Array): void {
  // Backwards, since a row's diagonal entry often comes last, and then spares the work on its other entries.
  for (let k = values.length - 1; k >= 0; k--) {
    const entry = Math.abs(values[k]);
    raise(sizes, rows[k], entry, diagonal[columns[k]]);
    raise(sizes, columns[k], entry, diagonal[rows[k]]);
  }
}

/** Keeps each curvature from falling below a share of what it was before. */
function slowFall(sizes: Float64Array, before: Float64Array): void {
  for (let i = 0; i < sizes.length; i++) if (sizes[i] < SLOWEST_FALL * before[i]) sizes[i] = SLOWEST_FALL * before[i];
}

function diagonalOf(model: Model): Float64Array {
  const { n, dense } = model;
  return model.diagonal?.() ?? new Float64Array(n).map((_, i) => dense?.[i * n + i] ?? 0);
}

/** Divides the units by their geometric mean, in place. */
function normalize(units: Float64Array): Float64Array {
  let sum = 0;
  for (let i = 0; i < units.length; i++) sum += Math.log(units[i]);
  const mean = Math.exp(sum / units.length);
  for (let i = 0; i < units.length; i++) units[i] /= mean;
  return units;
}

type Units = "plain" | "curvature" | "size";

/** The standard deviation of the logarithms of the entries that are not zero. */
function spreadOf(v: Float64Array): number {
  let [count, sum, squares] = [0, 0, 0];
  for (let i = 0; i < v.length; i++) {
    if (v[i] === 0) continue;
    const logarithm = Math.log(Math.abs(v[i]));
    count++;
    sum += logarithm;
    squares += logarithm * logarithm;
  }
  return Math.sqrt(squares / count - (sum / count) ** 2);
}

/** The order in which to try the units. The diagonal alone is a cheap test that most problems fail. */
function orderFor(model: Model): Units[] {
  const diagonal = diagonalOf(model);
  const graded = (sizes: Float64Array): boolean =>
    isGraded(sizes, GRADED) && (!!model.dense || spreadOf(sizes) > SPREAD);
  const scaled = graded(diagonal) && graded(curvatures(model, diagonal));
  // A sparse problem may need many iterations for its size alone, so it keeps the units that it starts with.
  if (!model.dense) return [scaled ? "curvature" : "plain"];
  return scaled ? ["curvature", "plain", "size"] : ["plain", "curvature", "size"];
}

/**
 * Measures the steps of a dense or sparse model in the caller's units, in those of the Hessian's diagonal (as PORT does), or by
 * each variable's own size. No one of them suits every problem, so a slow run takes them in turn.
 */
export function adaptiveScaling(): Scaling {
  return { name: "adaptive scaling", start: ({ homes }) => unitsInTurn(homes.iterate, homes.sizes) };
}

function unitsInTurn(iterate: Iterate, sizes: Sizes): (model: Model) => Float64Array | undefined {
  let order: Units[] | undefined;
  let last: Float64Array | undefined;
  return (model) => {
    if (!(model.dense ?? model.sparse)) return;
    const { point, iteration } = iterate;
    order ??= orderFor(model);
    const phase = iteration < PHASE ? 0 : 1 + Math.floor(Math.log2(iteration / PHASE));
    const units = order[phase % order.length];
    const before = last;
    last = undefined;
    if (units === "plain") return;
    if (units === "size") return normalize(point.x.map((value, i) => Math.max(sizes.of(i, value), LEAST_SIZE)));
    last = curvatures(model, diagonalOf(model));
    if (before) slowFall(last, before);
    return normalize(unitsOf(last, 0, LEAST_SHARE * maxNorm(last) + LEAST_CURVATURE));
  };
}
