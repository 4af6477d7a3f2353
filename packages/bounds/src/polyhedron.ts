import { addScaled, type Box, checkOptions, type Domain, dot, type Run, scaled } from "@arcopt/core";
import { advance, clip, feasibleLength, OVERSHOOT, validateBounds } from "./bounds.js";
import { type BoxOptions, boxRegion } from "./box.js";
import { ConstrainedDomain } from "./domain.js";
import { type Equality, INCONSISTENT, readEqualities } from "./equalities.js";
import { nullSpaceFaces } from "./null-space.js";
import { absoluteDot, Projector } from "./projection.js";
import { type FaceMaker, type Region, Scratch } from "./region.js";

export interface PolyhedronOptions extends BoxOptions {
  /** Redundant rows are accepted. */
  equality: Equality;
}

/** The domain `A x = b`, `lower ≤ x ≤ upper`. A start outside it is moved to the nearest point. */
export function polyhedron(options: PolyhedronOptions): Domain {
  const { lower, upper, equality } = checkOptions("polyhedron", options, { lower: null, upper: null, equality: null });
  return {
    name: "polyhedron",
    start(run) {
      const box = validateBounds(run.n, lower, upper);
      const equalities = readEqualities(equality, run.n, run.scale);
      const region =
        equalities.rows.length > 0
          ? new Polyhedron(run, box, equality, equalities)
          : { ...boxRegion(box), multipliers: () => new Float64Array(equalities.given) };
      return new ConstrainedDomain(run, region);
    },
  };
}

/** The relative error that rounding leaves in a point that keeps the equalities. */
const ROUNDING = 64 * Number.EPSILON;
/** The relative residual at which a projection has succeeded. */
const PROJECTED = 1e-11;
/** The rows are orthonormal in the caller's scale, and stay well apart in one that is within this factor of it. */
const SPREAD = 100;

class Polyhedron implements Region {
  readonly separable = false;
  readonly #projector: Projector;
  readonly #scratch: Scratch<"slopes" | "lower" | "upper" | "step">;

  constructor(
    private readonly run: Pick<Run, "n" | "linalg" | "scale">,
    readonly box: Box,
    private readonly equality: Equality,
    private readonly equalities = readEqualities(equality, run.n, run.scale),
  ) {
    this.#projector = new Projector(equalities.rows, run.linalg);
    this.#scratch = new Scratch(run.n);
  }

  /** Whether `x` keeps the equalities to this relative tolerance. */
  #keeps(x: Float64Array, tolerance: number, targets = this.equalities.targets): boolean {
    const { rows } = this.equalities;
    const size = rows.reduce((largest, row) => Math.max(largest, absoluteDot(row, x)), 0);
    return rows.every((row, k) => Math.abs(dot(row, x) - (targets[k] ?? 0)) <= tolerance * size);
  }

  /** Moves `x` to the nearest point of `box` that keeps the equalities, and returns the relative residual. */
  #land(x: Float64Array, box: Box): number {
    const residual = this.#projector.shift(x, box, this.run.scale, this.equalities.targets);
    clip(x, box);
    this.snap(x, this.box, this.run.scale);
    return residual;
  }

  enter(x: Float64Array): boolean {
    const { box } = this;
    if (!clip(x.slice(), box) && this.#keeps(x, ROUNDING)) return false;
    const start = x.slice();
    if (this.#reach(x, ROUNDING)) return true;
    // Variables in very different units can defeat the projection, so it is tried again in units that suit A.
    const { n, linalg } = this.run;
    const scale = this.equalities.weights.map((weight) => 1 / (weight || 1));
    x.set(start);
    if (new Polyhedron({ n, linalg, scale }, box, this.equality).#reach(x, INCONSISTENT)) return true;
    throw new RangeError("The constraints are inconsistent: no point within the bounds satisfies A x = b.");
  }

  /** Moves `x` into the region, and says whether that worked. */
  #reach(x: Float64Array, tolerance: number): boolean {
    // From far away, the first projection is only as accurate as the distance allows.
    this.#land(x, this.box);
    return this.#keeps(x, ROUNDING) || this.#land(x, this.box) <= tolerance;
  }

  #spareBox(): Box {
    return { lower: this.#scratch.get("lower"), upper: this.#scratch.get("upper") };
  }

  move(x: Float64Array, step: Float64Array, length: number, out: Float64Array): void {
    const { box, run } = this;
    const [spare, change] = [this.#spareBox(), this.#scratch.get("step")];
    if (advance(box, x, step, length, out)) {
      addScaled(box.lower, -1, x, spare.lower);
      addScaled(box.upper, -1, x, spare.upper);
      if (this.project(scaled(length, step, change), spare, run.scale)) advance(box, x, change, 1, out);
      else advance(box, x, change, feasibleLength(box, x, scaled(length, step, change)) * OVERSHOOT, out);
    }
    this.snap(out, box, run.scale);
    if (this.#keeps(out, ROUNDING) || !out.every(Number.isFinite)) return;
    // Rounding has built up. The variables off their bounds take it back if they can, and else all do.
    for (let i = 0; i < x.length; i++) {
      const onBound = out[i] === box.lower[i] || out[i] === box.upper[i];
      spare.lower[i] = onBound ? out[i] : box.lower[i];
      spare.upper[i] = onBound ? out[i] : box.upper[i];
    }
    for (const within of [spare, box]) {
      change.set(out);
      if (!(this.#land(change, within) <= PROJECTED)) continue;
      out.set(change);
      return;
    }
  }

  project(step: Float64Array, room: Box, scale?: Float64Array): boolean {
    const residual = this.#projector.shift(step, room, scale);
    clip(step, room);
    this.snap(step, room, scale);
    return residual <= PROJECTED;
  }

  temper(scale: Float64Array): Float64Array {
    const given = this.run.scale;
    if (scale === given) return scale;
    const { weights } = this.equalities;
    let [logs, count] = [0, 0];
    for (let i = 0; i < scale.length; i++) {
      if (weights[i] === 0) continue;
      logs += Math.log(scale[i] / (given?.[i] ?? 1));
      count++;
    }
    return scale.map((value, i) => {
      const middle = Math.exp(logs / count) * (given?.[i] ?? 1);
      return weights[i] > 0 ? Math.min(Math.max(value, middle / SPREAD), middle * SPREAD) : value;
    });
  }

  allows(direction: Float64Array): boolean {
    return this.#keeps(direction, PROJECTED, []);
  }

  snap(v: Float64Array, { lower, upper }: Box, scale?: Float64Array): void {
    const { weights } = this.equalities;
    let [term, size] = [0, 0];
    for (let i = 0; i < v.length; i++) {
      term = Math.max(term, weights[i] * Math.abs(v[i]));
      if (weights[i] > 0) size = Math.max(size, Math.abs(v[i]) / (scale?.[i] ?? 1));
    }
    for (let i = 0; i < v.length; i++) {
      const [below, above] = [Math.abs(v[i] - lower[i]), Math.abs(v[i] - upper[i])];
      const distance = Math.min(below, above);
      // The move must be rounding both beside the terms of the equalities and beside the other variables.
      const near = weights[i] > 0 && distance < ROUNDING * Math.min(term / weights[i], size * (scale?.[i] ?? 1));
      if (near) v[i] = below <= above ? lower[i] : upper[i];
    }
  }

  /** The multipliers are those of the steepest descent's projection onto the cone of feasible directions. */
  lagrangian(x: Float64Array, gradient: Float64Array, box: Box, scale?: Float64Array): Float64Array {
    const [cone, slopes] = [this.#spareBox(), this.#scratch.get("slopes")];
    for (let i = 0; i < x.length; i++) {
      cone.lower[i] = x[i] === box.lower[i] ? 0 : -Infinity;
      cone.upper[i] = x[i] === box.upper[i] ? 0 : Infinity;
      slopes[i] = -gradient[i] * (scale ? scale[i] * scale[i] : 1);
    }
    this.#projector.shift(slopes, cone, scale);
    for (let i = 0; i < x.length; i++) slopes[i] /= scale ? -scale[i] * scale[i] : -1;
    return slopes;
  }

  multipliers(): Float64Array {
    const { origins, given } = this.equalities;
    const y = this.#projector.multipliers;
    return origins.reduce((sum, origin, k) => addScaled(sum, y[k], origin, sum), new Float64Array(given));
  }

  faceMaker(): FaceMaker {
    return nullSpaceFaces(this.equalities.rows);
  }
}
