// The values of a function along one line through a point. No sample leaves the box, and one that is not finite is
// taken on the other side, or nearer.

import { allFinite } from "../../algebra/vector.js";
import type { Box } from "../../step/domain.js";

/** How differences reach a function. `Ask` is what its tasks yield, and `Value` is one number or several. */
export interface Sampler<Ask, Value> {
  /** The function at `x`. Each call gets an array of its own, and must give a value of its own. */
  at(x: Float64Array): Generator<Ask, Value, unknown>;
  /** Runs tasks that do not depend on each other, and returns their results in order. */
  together<T>(count: number, task: (index: number) => Generator<Ask, T, unknown>): Generator<Ask, T[], unknown>;
}

export type Work<Ask, T> = Generator<Ask, T, unknown>;

/** A direction that moves the variable `pivot` by 1. */
export interface Direction {
  readonly pivot: number;
  /** All its components. Absent if it moves no other variable. */
  readonly vector?: Float64Array;
}

/** The function at the distance `t` along a line, where `t` is exact despite the rounding of the point. */
export interface Sample<Value> {
  readonly t: number;
  readonly value: Value;
}

/** Two samples, which with the point itself fix a parabola. */
export type Stencil<Value> = readonly [near: Sample<Value>, far: Sample<Value>];

/** A step of fewer roundings of its variable would be mostly rounding. */
const LEAST_ROUNDINGS = 4;
/** Next to the edge of the function's domain, a step is cut by this factor, this many times at most. */
const [RETREAT, RETREATS] = [1e-3, 5];

export class Line<Ask, Value extends number | Float64Array> {
  /** How far the box lets the line go forwards and backwards. */
  #ahead = Infinity;
  #behind = Infinity;
  /** Whether a sample was not finite. */
  blocked = false;

  constructor(
    private readonly sampler: Sampler<Ask, Value>,
    readonly x: Float64Array,
    readonly direction: Direction,
    private readonly box?: Box,
  ) {
    const { pivot, vector } = direction;
    if (!box) return;
    if (!vector) this.#limit(box, pivot, 1);
    else for (let i = 0; i < x.length; i++) if (vector[i] !== 0) this.#limit(box, i, vector[i]);
  }

  #limit({ lower, upper }: Box, i: number, rate: number): void {
    const [up, down] = [(upper[i] - this.x[i]) / Math.abs(rate), (this.x[i] - lower[i]) / Math.abs(rate)];
    this.#ahead = Math.min(this.#ahead, rate > 0 ? up : down);
    this.#behind = Math.min(this.#behind, rate > 0 ? down : up);
  }

  /** The longest step. It is half of the room, so that twice a step, or the sum of two, stays in the box too. */
  get longest(): number {
    return Math.max(this.#ahead, this.#behind) / 2;
  }

  /** Whether the box leaves no room for a step. */
  get isConfined(): boolean {
    return this.longest < this.shortest;
  }

  /** Whether the step `t`, which has a sign, takes at most half of the room on its side. */
  allowsStep(t: number): boolean {
    return 2 * Math.abs(t) <= (t > 0 ? this.#ahead : this.#behind) + this.shortest;
  }

  get shortest(): number {
    return LEAST_ROUNDINGS * Number.EPSILON * Math.abs(this.x[this.direction.pivot]) || 1e-150;
  }

  /** Moves `point` by `t` along the line, in place. */
  move(point: Float64Array, t: number): Float64Array {
    const { box } = this;
    const { pivot, vector } = this.direction;
    for (let i = vector ? 0 : pivot, end = vector ? point.length : pivot + 1; i < end; i++) {
      point[i] += vector ? t * vector[i] : t;
      if (box) point[i] = Math.min(Math.max(point[i], box.lower[i]), box.upper[i]);
    }
    return point;
  }

  /** The sample at `t`, unless it is outside the box, no move at all, or not finite. */
  *at(t: number): Work<Ask, Sample<Value> | undefined> {
    const { pivot } = this.direction;
    const origin = this.x[pivot];
    const exact = origin + t - origin;
    if (!(exact !== 0 && t <= this.#ahead && -t <= this.#behind && Number.isFinite(exact))) return;
    const value = yield* this.sampler.at(this.move(this.x.slice(), exact));
    if (typeof value === "number" ? Number.isFinite(value) : allFinite(value)) return { t: exact, value };
    this.blocked = true;
  }

  /** One sample at about the distance `step`. */
  *near(step: number): Work<Ask, Sample<Value> | undefined> {
    let length = Math.min(Math.max(step, this.shortest), this.longest);
    for (let retreats = 0; retreats <= RETREATS; retreats++, length *= RETREAT) {
      const sample =
        (this.allowsStep(length) ? yield* this.at(length) : undefined) ??
        (this.allowsStep(-length) ? yield* this.at(-length) : undefined);
      if (sample) return sample;
    }
  }

  /** Adds a second sample: opposite the first if that can be had, and else on its side. */
  *complete(near: Sample<Value> | undefined): Work<Ask, Stencil<Value> | undefined> {
    if (!near) return;
    const opposite = near.t > 0 || !this.blocked ? yield* this.at(-near.t) : undefined;
    const far = opposite ?? (yield* this.at(2 * near.t)) ?? (yield* this.at(near.t / 2));
    if (far && far.t !== near.t) return [near, far];
  }
}
