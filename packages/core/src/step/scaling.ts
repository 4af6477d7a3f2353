import { isGraded, maxNorm } from "../algebra/vector.js";
import type { Model } from "../model/model.js";
import type { Iterate } from "../run/iterate.js";
import type { Scaling } from "../run/parts.js";
import type { Sizes } from "../run/sizes.js";

/** Curvatures this far apart mean that the variables are in different units. */
const GRADED = 1e4;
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
function curvatures(a: Float64Array, n: number): Float64Array {
  const sizes = new Float64Array(n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const entry = Math.abs(a[i * n + j]);
      if (entry > sizes[i]) sizes[i] = Math.max(sizes[i], entry * Math.min(1, entry / Math.abs(a[j * n + j])));
    }
  }
  return sizes;
}

function normalized(scale: Float64Array): Float64Array {
  const mean = Math.exp(scale.reduce((sum, value) => sum + Math.log(value), 0) / scale.length);
  return scale.map((value) => value / mean);
}

type Units = "plain" | "curvature" | "size";

/** The order in which to try the units. The diagonal alone is a cheap test that most problems fail. */
function orderFor(hessian: Float64Array, n: number): Units[] {
  const diagonal = new Float64Array(n).map((_, i) => hessian[i * n + i]);
  const graded = isGraded(diagonal, GRADED) && isGraded(curvatures(hessian, n), GRADED);
  return graded ? ["curvature", "plain", "size"] : ["plain", "curvature", "size"];
}

/**
 * Measures the steps of a dense model in the caller's units, in those of the Hessian's diagonal (as PORT does), or by
 * each variable's own size. No one of them suits every problem, so a slow run takes them in turn.
 */
export function adaptiveScaling(): Scaling {
  return { name: "adaptive scaling", start: ({ homes }) => unitsInTurn(homes.iterate, homes.sizes) };
}

function unitsInTurn(iterate: Iterate, sizes: Sizes): (model: Model) => Float64Array | undefined {
  let order: Units[] | undefined;
  let last: Float64Array | undefined;
  return ({ dense, n }) => {
    if (!dense) return;
    const { point, iteration } = iterate;
    order ??= orderFor(dense, n);
    const phase = iteration < PHASE ? 0 : 1 + Math.floor(Math.log2(iteration / PHASE));
    const units = order[phase % order.length];
    const before = last;
    last = undefined;
    if (units === "plain") return;
    if (units === "size") return normalized(point.x.map((value, i) => Math.max(sizes.of(i, value), LEAST_SIZE)));
    last = curvatures(dense, n).map((size, i) => Math.max(size, SLOWEST_FALL * (before?.[i] ?? 0)));
    const floor = LEAST_SHARE * maxNorm(last) + LEAST_CURVATURE;
    return normalized(last.map((size) => 1 / Math.sqrt(size + floor)));
  };
}
