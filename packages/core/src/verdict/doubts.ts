// Picks the directions in which the derivatives cannot vouch for a minimum, so that values of `f` must.

import { allFinite, dot, fillRandom, maxNorm, norm, unitsOf } from "../algebra/vector.js";
import type { Task } from "../evaluation/task.js";
import { type Subproblem, selectSubproblem } from "../model/model.js";
import type { Run } from "../run/parts.js";
import { quadratic } from "../step/regularizers.js";
import type { LocalModel } from "../step/strategy.js";
import { EXACT, type Weakest, weakestOn } from "./curvature.js";
import { samenessOf } from "./decide.js";
import { diagonalOf, facesOf, lifted, reduced } from "./equilibrated.js";
import type { ProgressWatch } from "./progress.js";
import {
  clearSlight,
  growthOf,
  indicesAbove,
  leastOf,
  leastSpan,
  mixFlat,
  negativeSizes,
  risesOf,
  spansAlong,
  spansOf,
} from "./spans.js";

/** A direction is flat if a move by the variables' own size is predicted to change `f` by less than so many noises. */
const FLAT = {
  /** The objective's own Hessian is right however large `f` is, until it is lost in rounding itself. */
  exact: 100,
  /** Differences see no more than the first probe does, which goes a thousandth of that way. Under noise they go further. */
  differences: 1e6,
} as const;
/**
 * Curvature that has fallen to this share of the run's gain may be on its way to zero, as at an inflection. Differences
 * never get there, since they mistake the third derivative for some curvature. For them a share of `f` counts too.
 */
const COLLAPSED = { exact: 1e-9, differences: 1e-5, ofValue: 1e-7 } as const;
/**
 * The steps of differences and the tolerance follow a variable's size, so both are coarse for one that is far from its
 * zero. The share is then this much for each span in its size, which is twice the error that a cubic term makes.
 */
const BLUR = 3e-6;
/** A scaled Hessian is singular below this eigenvalue, or below so many times its own error. */
const SINGULAR = { least: 1e-9, errors: 100, most: 1e-3 } as const;
/** Up to this many variables, every flat axis is probed. Of any other axes in doubt, only the few weakest are. */
const MOST_AXES = 50;
const FEW_AXES = 3;

/** A direction to probe. */
export interface Doubt {
  readonly direction: Float64Array;
  /** The second derivative of `f` along it, or 0 if that is not known. */
  readonly curvature: number;
  /** Whether that is too small to tell anything. If not, it is only weak, and only the way downhill is in doubt. */
  readonly flat: boolean;
}

export interface Doubts {
  readonly directions: readonly Doubt[];
  /** Whether the flat ones span every direction. */
  readonly everywhere: boolean;
}

export const NO_DOUBTS: Doubts = { directions: [], everywhere: false };

export class Doubter {
  /** Over a move by the variables' size, a flat direction rises less than the first, and a weak one than the second. */
  readonly #flat: number;
  readonly #weak: number;
  readonly #singular: number;
  readonly #sizes: Float64Array;
  readonly #spans: Float64Array;

  /** `reach` is the relative length beyond which Newton's step does not show a minimum nearby. */
  constructor(
    private readonly run: Run,
    private readonly local: LocalModel,
    private readonly watch: Pick<ProgressWatch, "levels" | "start">,
    private readonly reach: number,
  ) {
    const accuracy = local.accuracy ?? 1;
    const { levels } = watch;
    const { f, noise, rounding = noise, gain } = levels;
    const exact = accuracy < EXACT;
    this.#flat = Math.max(FLAT.exact * noise, exact ? 0 : FLAT.differences * rounding, samenessOf(levels));
    this.#sizes = run.homes.sizes.at(run.point.x);
    this.#spans = spansOf(run.point.x, watch.start, run.homes.sizes.typical);
    const share = exact ? 0 : Math.max(COLLAPSED.differences, BLUR * spansAlong(this.#sizes, this.#spans));
    // A run that has not moved gives no measure of what curvature is small.
    const blurred = gain > 0 ? Math.max(share * gain, COLLAPSED.ofValue * Math.abs(f)) : Infinity;
    this.#weak = Math.max(this.#flat, exact ? COLLAPSED.exact * gain : blurred);
    this.#singular = Math.min(Math.max(SINGULAR.least, SINGULAR.errors * accuracy), SINGULAR.most);
  }

  /** The widest face, on which a bound does not hold a variable whose slope is too slight to matter. */
  *#face(): Task<Subproblem | undefined> {
    const { run } = this;
    const { point } = run;
    const { box } = run.domain;
    const { x } = point;
    const gradient = box ? clearSlight(point.gradient.slice(), x, this.#sizes, box, this.#flat) : point.gradient;
    return (yield* facesOf(run, this.local, { ...point, gradient }))[0];
  }

  /** Whether one factorization shows the curvature to be clearly positive, which spares every further test. */
  *isOrdinary(): Task<boolean> {
    const { run } = this;
    const face = yield* this.#face();
    if (!face) return true;
    const diagonal = diagonalOf(face);
    if (!diagonal) return false;
    const size = leastSpan(this.#spans, run.scale);
    const sloped = norm(face.gradient) / (this.reach * size);
    const largest = maxNorm(diagonal);
    const enough = Math.max(this.#weak / size / size, sloped, this.#singular * largest);
    // One variable that is tiny asks for more than any matrix has. In a well-conditioned one, the axes then tell.
    const least = Math.min(enough, SINGULAR.most * largest);
    if (!(enough < Infinity && this.local.prepare(face).definite?.(-least))) return false;
    return least === enough || this.#axesInDoubt(face, diagonal).axes.length === 0;
  }

  /** A list with the direction in it, if it is flat, weak, or so sloped that Newton's step would go far. */
  #doubt(direction: Float64Array, curvature: number, singular = false): Doubt[] {
    const length = this.run.relativeLength(direction);
    const rise = Math.abs(curvature) / length / length;
    const slope = Math.abs(dot(direction, this.run.point.gradient)) / length;
    const flat = singular || !(rise > this.#flat);
    const spans = spansAlong(direction, this.#spans);
    const weak = Math.abs(curvature) / spans / spans <= this.#weak || rise <= slope / this.reach;
    return length > 0 && (flat || weak) ? [{ direction, curvature, flat }] : [];
  }

  *find(weakest?: Weakest): Task<Doubts> {
    const face = yield* this.#face();
    if (!face) return NO_DOUBTS;
    const diagonal = face.geometry ? undefined : face.model.diagonal?.();
    const { directions, everywhere } = diagonal
      ? yield* this.#fromEntries(face, diagonal)
      : yield* this.#fromProducts(face, weakest ?? (yield* weakestOn(this.run.n, this.local, face)));
    const onward = directions.length > 0 ? this.#onward() : [];
    // A variable that a constraint holds is not flat, and may have switched the others off.
    return { directions: [...directions, ...onward], everywhere: everywhere && face.model.n === this.run.n };
  }

  /** The way that the run has come, in the variables that have grown a lot. Separated data send it on that way for ever. */
  #onward(): Doubt[] {
    const { point, homes, domain } = this.run;
    const direction = domain.separable && growthOf(point.x, this.watch.start, homes.sizes.typical);
    return direction ? [{ direction, curvature: 0, flat: false }] : [];
  }

  #axis(face: Subproblem, k: number): Float64Array {
    const unit = new Float64Array(face.model.n);
    unit[k] = 1;
    return lifted(this.run.n, face, unit);
  }

  /** The flattest axes if they are in doubt, with the size of each variable and the model's rise over it. */
  #axesInDoubt(face: Subproblem, diagonal: Float64Array): { axes: Doubt[]; sizes: Float64Array; rises: Float64Array } {
    const { run } = this;
    const { n } = face.model;
    const { scale } = run;
    const sizes = reduced(face, scale ? this.#sizes.map((size, i) => size / scale[i] ** 2) : this.#sizes);
    const rises = risesOf(diagonal, sizes);
    const axes = leastOf(rises, n <= MOST_AXES ? n : FEW_AXES).flatMap((k) =>
      this.#doubt(this.#axis(face, k), diagonal[k]),
    );
    return { axes, sizes, rises };
  }

  /** The flattest axes, and combinations of the others. */
  *#fromEntries(face: Subproblem, diagonal: Float64Array): Task<Doubts> {
    const { run } = this;
    const { n } = face.model;
    const { axes, sizes, rises } = this.#axesInDoubt(face, diagonal);
    const curved = indicesAbove(rises, this.#flat);
    const flat = n - curved.length;
    const directions = axes.slice(0, flat + FEW_AXES);
    // Flat variables may matter only together: all alike under a penalty for leaving a region, or in some odd mixture.
    for (const weights of flat > 1 ? [new Float64Array(n).fill(1), fillRandom(new Float64Array(n))] : []) {
      const mixture = mixFlat(weights, sizes, rises, this.#flat);
      directions.push(...this.#doubt(lifted(run.n, face, mixture), 0));
    }
    if (curved.length > 1) directions.push(...(yield* this.#combinations(face, diagonal, curved)));
    return { directions, everywhere: flat === n };
  }

  /** Newton's step if it is long, and the direction of least curvature if there is hardly any. */
  *#combinations(face: Subproblem, diagonal: Float64Array, indices: Int32Array): Task<Doubt[]> {
    const { n } = face.model;
    const scale = unitsOf(diagonal);
    const part = selectSubproblem(face.gradient, face.model, {
      indices: indices.length < n ? indices : undefined,
      scale,
    });
    const prepared = this.local.prepare(part);
    const whole = (u: Float64Array): Float64Array => lifted(this.run.n, face, lifted(n, part, u));
    const newton = yield* prepared.solve(quadratic(0));
    const step = newton && whole(newton.step);
    const doubts = step && this.run.relativeLength(step) > this.reach ? this.#doubt(step, -newton.slope) : [];
    // The factor of Newton's step gives a rough answer for a few solves, where an exact one takes many factorizations.
    const rough = face.model.sparse !== undefined;
    if (!rough && prepared.definite?.(-SINGULAR.most)) return doubts;
    const { value, vector } = yield* prepared.lowest(rough);
    if (rough && value > SINGULAR.most) return doubts;
    return [...doubts, ...this.#doubt(whole(vector), value, value <= this.#singular)];
  }

  /** The weakest direction, and if that is flat the axes that it leans on most. */
  *#fromProducts(face: Subproblem, { direction, curvature, size }: Weakest): Task<Doubts> {
    // Products that underflow leave no direction at all, and any will do.
    if (!(maxNorm(direction) > 0 && allFinite(direction)) && !face.geometry)
      direction.set(lifted(this.run.n, face, fillRandom(new Float64Array(face.model.n))));
    const directions = this.#doubt(direction, curvature || 0, curvature <= this.#singular * size);
    if (directions[0]?.flat && !face.geometry) {
      const shares = negativeSizes(reduced(face, direction));
      const [unit, row] = [new Float64Array(shares.length), new Float64Array(shares.length)];
      for (const k of leastOf(shares, FEW_AXES)) {
        unit.fill(0)[k] = 1;
        yield* face.model.multiply(unit, row);
        directions.push(...this.#doubt(this.#axis(face, k), row[k]));
      }
    }
    return { directions, everywhere: size === 0 };
  }
}
