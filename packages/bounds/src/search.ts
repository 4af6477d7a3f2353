import {
  addScaled,
  type Box,
  dot,
  type Model,
  norm,
  type Point,
  type Regularizer,
  type Step,
  scaled,
  type Task,
} from "@arcopt/core";
import { advance, feasibleLength, isHeld, markHeld, OVERSHOOT } from "./bounds.js";
import { type Region, Scratch } from "./region.js";

const BACKTRACK = 0.4;
const MOST_BACKTRACKS = 8;
const MOST_JUMPS = 16;

function divided(v: Float64Array, scale: Float64Array, out: Float64Array): Float64Array {
  for (let i = 0; i < v.length; i++) out[i] = v[i] / scale[i];
  return out;
}

/** `out = v / scale²` */
export function perSquare(v: Float64Array, scale: Float64Array, out: Float64Array): Float64Array {
  return divided(divided(v, scale, out), scale, out);
}

/** The direction of steepest descent from `x`, in the variables that the box does not hold. */
function steepestWay(
  box: Box,
  x: Float64Array,
  slopes: Float64Array,
  scale: Float64Array | undefined,
  out: Float64Array,
): void {
  for (let i = 0; i < x.length; i++)
    out[i] = isHeld(box, i, x[i], slopes[i]) ? 0 : -slopes[i] * (scale ? scale[i] * scale[i] : 1);
}

/** The best feasible step known for one regularized model, and the searches that improve it. */
export class ProjectedSearch {
  /** The bounds on the step. */
  readonly #room: Box;
  readonly #scratch: Scratch<"origin" | "candidate" | "product" | "work">;
  readonly step: Float64Array;
  /** `B·step` */
  readonly #product: Float64Array;
  /** The model's gradient at a zero step. */
  gradient!: Float64Array;
  /** The multiplier of the last face. */
  lambda = 0;
  norm = 0;
  /** How far the regularized model falls over the step. */
  gain = 0;
  #model!: Model;
  #scale?: Float64Array;
  #regularizer!: Regularizer;
  #longest = 0;

  constructor(private readonly region: Region) {
    const n = region.box.lower.length;
    this.#room = { lower: new Float64Array(n), upper: new Float64Array(n) };
    this.#scratch = new Scratch(n);
    this.step = new Float64Array(n);
    this.#product = new Float64Array(n);
  }

  /** Starts from a zero step. `first` is the step that ignores the bounds. */
  begin(
    { point, model, scale }: { point: Point; model: Model; scale?: Float64Array },
    gradient: Float64Array,
    regularizer: Regularizer,
    first: Step,
  ): void {
    addScaled(this.region.box.lower, -1, point.x, this.#room.lower);
    addScaled(this.region.box.upper, -1, point.x, this.#room.upper);
    this.step.fill(0);
    this.#product.fill(0);
    this.norm = this.gain = 0;
    this.gradient = gradient;
    this.lambda = first.lambda;
    this.#model = model;
    this.#scale = scale;
    this.#regularizer = regularizer;
    this.#longest = regularizer.length(Infinity);
  }

  /** `‖v / scale‖` */
  length(v: Float64Array): number {
    const scale = this.#scale;
    if (!scale) return norm(v);
    return norm(divided(v, scale, this.#scratch.get("work")));
  }

  /** Keeps a feasible step if it is the best so far, and says whether it is. */
  *#offer(candidate: Float64Array, longest: number): Task<boolean> {
    const length = this.length(candidate);
    if (!(length > 0 && length <= longest)) return false;
    const product = this.#scratch.get("product");
    yield* this.#model.multiply(candidate, product);
    const gain = -dot(this.gradient, candidate) - dot(candidate, product) / 2 - this.#regularizer.penalty(length);
    if (!(gain > this.gain)) return false;
    this.step.set(candidate);
    this.#product.set(product);
    this.norm = length;
    this.gain = gain;
    return true;
  }

  /** Searches along the projection of `step + t·direction` for `t ≤ 1`, and says whether no bound was in the way. */
  *along(direction: Float64Array, longest = Infinity): Task<boolean> {
    const { region } = this;
    const [room, scale] = [this.#room, this.#scale];
    const [origin, candidate] = [this.#scratch.get("origin"), this.#scratch.get("candidate")];
    origin.set(this.step);
    if (region.snap) {
      region.snap(addScaled(origin, 1, direction, candidate), room, scale);
      addScaled(candidate, -1, origin, direction);
    }
    const straight = feasibleLength(room, origin, direction);
    const thorough = this.#model.dense ?? this.#model.sparse;
    let improved = false;
    for (let k = 0, t = 1; k < MOST_BACKTRACKS && t > straight * OVERSHOOT; k++, t *= BACKTRACK) {
      if (!region.project(addScaled(origin, t, direction, candidate), room, scale)) continue;
      const better = yield* this.#offer(candidate, longest);
      if (thorough ? improved && !better : better) return false;
      improved ||= better;
    }
    if (straight === 0) return false;
    advance(room, origin, direction, straight * OVERSHOOT, candidate);
    region.snap?.(candidate, room, scale);
    yield* this.#offer(candidate, longest);
    return straight * OVERSHOOT >= 1;
  }

  /** Holds each variable that the last search left on a bound, and says whether there was a new one. */
  holdBlocked(held: Uint8Array, direction: Float64Array, moved: boolean): boolean {
    const { step } = this;
    const room = this.#room;
    let changed = false;
    for (let i = 0; i < step.length; i++) {
      // A projection with equalities can move a variable that was held.
      if (step[i] !== room.lower[i] && step[i] !== room.upper[i]) held[i] = 0;
      else if (!held[i] && (moved || isHeld(room, i, step[i], -direction[i]))) {
        held[i] = 1;
        changed = true;
      }
    }
    return changed;
  }

  /** The gradient of the regularized model's Lagrangian at the step. */
  #slopes(): Float64Array {
    const { step, gradient, lambda } = this;
    const [product, scale, slopes] = [this.#product, this.#scale, this.#scratch.get("work")];
    addScaled(gradient, 1, product, slopes);
    addScaled(slopes, lambda, scale ? perSquare(step, scale, this.#scratch.get("origin")) : step, slopes);
    return this.region.lagrangian(step, slopes, this.#room, scale);
  }

  /** Holds just the variables that the model presses against a bound, and says whether it would lift another off. */
  release(held: Uint8Array): boolean {
    return markHeld(this.#room, this.step, this.#slopes(), held);
  }

  /** A step along the projected gradient, with `direction` as room for it. Says whether the model fell. */
  *descend(direction: Float64Array): Task<boolean> {
    const { step, gain } = this;
    const [slopes, scale, regularizer] = [this.#slopes(), this.#scale, this.#regularizer];
    steepestWay(this.#room, step, slopes, scale, direction);
    const slope = this.length(direction);
    // What the equalities leave of a gradient may be only rounding, which does not keep them.
    if (!(slope > 0) || !this.region.allows(direction)) return false;
    const product = this.#scratch.get("product");
    yield* this.#model.multiply(scaled(1 / slope, direction, direction), product);
    const curvature = dot(direction, product);
    const lambda = regularizer.multiplier(-curvature, slope);
    const length = Math.min(slope / Math.max(curvature + lambda, 0), regularizer.length(lambda));
    if (length < Infinity) yield* this.along(scaled(length, direction, direction), this.#longest * OVERSHOOT);
    return this.gain > gain;
  }

  /**
   * A concave model has many local minima in the corners. This tries the opposite bound for the variables that are
   * cheapest to move there, and says whether the model fell.
   */
  *jump(): Task<boolean> {
    const { step, gain } = this;
    const [room, slopes, candidate] = [this.#room, this.#slopes(), this.#scratch.get("candidate")];
    const jumps = Array.from(step, (value, i) => {
      const to = value === room.lower[i] ? room.upper[i] : value === room.upper[i] ? room.lower[i] : value;
      return { i, to, cost: to === value ? Infinity : Math.abs(slopes[i] * (to - value)) };
    }).filter(({ cost }) => cost < Infinity);
    for (const { i, to } of jumps.sort((a, b) => a.cost - b.cost).slice(0, MOST_JUMPS)) {
      candidate.set(step);
      candidate[i] = to;
      if (this.region.project(candidate, room, this.#scale)) yield* this.#offer(candidate, this.#longest);
    }
    return this.gain > gain * (1 + 1e-9);
  }

  result(): Step {
    const { step, lambda } = this;
    const slope = dot(this.gradient, step);
    return { step, lambda, norm: this.norm, slope, reduction: -slope - dot(step, this.#product) / 2 };
  }
}
