import { isGraded, maxNorm } from "../algebra/vector.js";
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

/** What an entry needs of its row's diagonal, so that the row and the `other` diagonal entry together outweigh it. */
function needOf(entry: number, other: number): number {
  return entry * Math.min(1, entry / Math.abs(other));
}

/** For each variable, its diagonal entry, or what its row needs of it to be no smaller than the other entries. */
function curvatures({ n, dense, sparse }: Model, diagonal: Float64Array): Float64Array {
  const sizes = new Float64Array(n);
  const note = (i: number, j: number, value: number): void => {
    const entry = Math.abs(value);
    if (entry > sizes[i]) sizes[i] = Math.max(sizes[i], needOf(entry, diagonal[j]));
  };
  if (dense) for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) note(i, j, dense[i * n + j]);
  else if (sparse) {
    const { rows, columns, values } = sparse;
    for (let k = 0; k < values.length; k++) {
      note(rows[k], columns[k], values[k]);
      note(columns[k], rows[k], values[k]);
    }
  }
  return sizes;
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

/** The units in which the given curvatures are all alike. */
function unitsOf(sizes: Float64Array): Float64Array {
  const floor = LEAST_SHARE * maxNorm(sizes) + LEAST_CURVATURE;
  const units = new Float64Array(sizes.length);
  for (let i = 0; i < units.length; i++) units[i] = 1 / Math.sqrt(sizes[i] + floor);
  return normalize(units);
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
    for (let i = 0; before && i < last.length; i++) last[i] = Math.max(last[i], SLOWEST_FALL * before[i]);
    return unitsOf(last);
  };
}
