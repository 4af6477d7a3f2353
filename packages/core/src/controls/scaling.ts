import type { Run } from "../run.js";
import { isGraded, maxNorm } from "../vector.js";

/** Curvatures this far apart mean that the variables are in different units. */
const GRADED = 1e4;
/** A run that takes this many iterations, and then each time twice as many, tries another scaling. */
const PHASE = 50;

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

/**
 * Chooses the units in which steps are measured: the caller's, those of the Hessian's diagonal (as PORT does), or each
 * variable's own size. No one of them suits every problem, so a slow run takes them in turn.
 */
export class Scaling {
  #order?: ("plain" | "curvature" | "size")[];
  #sizes?: Float64Array;

  constructor(private readonly run: Run) {}

  of(hessian: Float64Array): Float64Array | undefined {
    const { run } = this;
    const { n, point, iteration } = run;
    this.#order ??=
      isGraded(
        point.x.map((_, i) => hessian[i * n + i]),
        GRADED,
      ) && isGraded(curvatures(hessian, n), GRADED)
        ? ["curvature", "plain", "size"]
        : ["plain", "curvature", "size"];
    const kind = this.#order[(iteration < PHASE ? 0 : 1 + Math.floor(Math.log2(iteration / PHASE))) % 3];
    const before = this.#sizes;
    this.#sizes = undefined;
    if (kind === "plain") return;
    if (kind === "size") return normalized(point.x.map((value, i) => Math.max(run.size(i, value), 1e-30)));
    // The sizes fall slowly, so that curvature which passes through zero does not free its variable at once.
    const sizes = curvatures(hessian, n).map((size, i) => Math.max(size, 0.8 * (before?.[i] ?? 0)));
    const floor = 1e-20 * maxNorm(sizes) + 1e-300;
    this.#sizes = sizes;
    return normalized(sizes.map((size) => 1 / Math.sqrt(size + floor)));
  }
}
