// Where to look for negative curvature. If bounds with zero multipliers are active, the exact test is NP-hard (Murty
// and Kabadi, 1987), so the search frees them all, and then gives up those that are in the way.
import { done, type Model, type Point, type Run, type Subproblem } from "@arcopt/core";
import { isHeld, steepest } from "./bounds.js";
import type { Region } from "./region.js";
import { WorkingSet } from "./working-set.js";

/** A bound holds a variable only weakly if its curvature outweighs its slope within this fraction of its size. */
const WEAK = 1e-8;
/** A bound holds a variable whatever the curvature if its slope is this large beside `f` and its last change. */
const FIRM = 1e-6;
/** After this many faces, only the variables off their bounds are left. */
const MOST_NARROWINGS = 10;

export type FaceContext = Pick<Run, "n" | "scale" | "size" | "objectiveChange">;

export class CriticalFaces {
  readonly #wide: WorkingSet;
  readonly #free: WorkingSet;
  /** The projected gradient. */
  readonly #gradient: Float64Array;
  /** The way into the box: 1 on a lower bound, −1 on an upper one, and else 0. */
  readonly #inward: Int8Array;

  constructor(
    private readonly run: FaceContext,
    private readonly region: Region,
  ) {
    this.#wide = new WorkingSet(region);
    this.#free = new WorkingSet(region);
    this.#gradient = new Float64Array(run.n);
    this.#inward = new Int8Array(run.n);
  }

  /** The face with the weakly held variables, if there are any, and then that of the free ones. */
  at({ x, gradient }: Point, model: Model, scale?: Float64Array): Subproblem[] {
    const { box } = this.region;
    const [wide, free, inward] = [this.#wide, this.#free, this.#inward];
    const slopes = this.region.lagrangian(x, gradient, box, scale);
    const largest = steepest(box, x, slopes);
    const diagonal = model.diagonal?.();
    let degenerate = false;
    for (let i = 0; i < x.length; i++) {
      inward[i] = x[i] === box.lower[i] ? 1 : x[i] === box.upper[i] ? -1 : 0;
      const held = inward[i] !== 0 && (slopes[i] === 0 || isHeld(box, i, x[i], slopes[i]));
      const bend = held && diagonal ? -diagonal[i] * this.run.size(i, x[i]) : 0;
      const negligible = Math.max(largest, WEAK * bend, 1e-13 * Math.abs(gradient[i]));
      const firm = held && (box.lower[i] === box.upper[i] || Math.abs(slopes[i]) > negligible);
      free.held[i] = Number(held);
      wide.held[i] = Number(firm);
      this.#gradient[i] = held ? 0 : slopes[i];
      degenerate ||= inward[i] !== 0 && !firm;
    }
    const last = this.#subproblems(free, model, scale, (direction) => (this.#blockedSide(direction) ? [] : undefined));
    return degenerate ? [...this.#narrowing(model, scale, MOST_NARROWINGS), ...last] : last;
  }

  /** Marks the variables that their bounds hold whatever the curvature is. A slope below `leastSlope` does not count. */
  firmlyHeld({ x, f, gradient }: Point, leastSlope = 0): Uint8Array {
    const { run, region } = this;
    const { box } = region;
    const slopes = region.lagrangian(x, gradient, box, run.scale);
    const least = FIRM * (Math.abs(f) + run.objectiveChange);
    for (let i = 0; i < x.length; i++) {
      const slope = Math.abs(slopes[i]);
      const firm =
        isHeld(box, i, x[i], slopes[i]) &&
        (box.lower[i] === box.upper[i] || (slope > leastSlope && slope * run.size(i, x[i]) > least));
      this.#wide.held[i] = firm ? 1 : 0;
    }
    return this.#wide.held;
  }

  /** Whether no direction is left once the firmly held variables stay put. */
  pinned(point: Point): boolean {
    const { run, region } = this;
    const held = this.firmlyHeld(point);
    if (region.separable) return !held.includes(0);
    return !this.#wide.face({ n: run.n, multiply: (_v, out) => done(void out.fill(0)) }, run.scale);
  }

  #subproblems(set: WorkingSet, model: Model, scale: Float64Array | undefined, narrow: Subproblem["narrow"]) {
    const face = set.face(model, scale);
    return face ? [{ ...set.subproblem(face, this.#gradient), narrow }] : [];
  }

  #narrowing(model: Model, scale: Float64Array | undefined, left: number): Subproblem[] {
    return this.#subproblems(this.#wide, model, scale, (direction) => {
      const side = this.#blockedSide(direction);
      if (!side) return;
      this.#inward.forEach((way, i) => {
        if (way !== 0 && (left === 0 || side * way * direction[i] < 0)) this.#wide.held[i] = 1;
      });
      return this.#narrowing(model, scale, left - 1);
    });
  }

  /** The sign with which less of the direction points out of the box, or 0 if one sign keeps all of it inside. */
  #blockedSide(direction: Float64Array): number {
    let [forward, backward] = [0, 0];
    this.#inward.forEach((way, i) => {
      forward += Math.min(way * direction[i], 0) ** 2;
      backward += Math.max(way * direction[i], 0) ** 2;
    });
    return forward === 0 || backward === 0 ? 0 : forward <= backward ? 1 : -1;
  }
}
