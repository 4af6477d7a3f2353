// Where to look for negative curvature. If bounds with zero multipliers are active, the exact test is NP-hard (Murty
// and Kabadi, 1987), so the search frees them all, and then gives up those that are in the way.
import { type Box, done, type Model, type Point, type Run, type Subproblem } from "@arcopt/core";
import { isHeld, steepest } from "./bounds.js";
import type { Region } from "./region.js";
import { WorkingSet } from "./working-set.js";

/** A bound holds a variable only weakly if its curvature outweighs its slope within this fraction of its size. */
const WEAK = 1e-8;
/** A bound holds a variable whatever the curvature if its slope is this large beside `f` and its last change. */
const FIRM = 1e-6;
/** What the equalities leave of a slope is only rounding if it is below this share of it. */
const ROUNDING = 1e-13;
/** After this many faces, only the variables off their bounds are left. */
const MOST_NARROWINGS = 10;

export type FaceContext = Pick<Run, "n" | "scale" | "size" | "objectiveChange">;

function anyInside({ lower, upper }: Box, x: Float64Array): boolean {
  for (let i = 0; i < x.length; i++) if (x[i] !== lower[i] && x[i] !== upper[i]) return true;
  return false;
}

/** Marks the held variables that are fixed, or whose slope and its change of `f` over their size pass these limits. */
function markFirm(
  run: FaceContext,
  box: Box,
  x: Float64Array,
  slopes: Float64Array,
  leastSlope: number,
  leastChange: number,
  out: Uint8Array,
): Uint8Array {
  for (let i = 0; i < x.length; i++) {
    const slope = Math.abs(slopes[i]);
    const firm =
      isHeld(box, i, x[i], slopes[i]) &&
      (box.lower[i] === box.upper[i] || (slope > leastSlope && slope * run.size(i, x[i]) > leastChange));
    out[i] = firm ? 1 : 0;
  }
  return out;
}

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
    const slopes = this.region.lagrangian(x, gradient, box, scale);
    const free = this.#free;
    this.#gradient.set(slopes);
    const degenerate = this.#classify(x, gradient, steepest(box, x, slopes), model.diagonal?.());
    const last = this.#subproblems(free, model, scale, (direction) => (this.#blockedSide(direction) ? [] : undefined));
    return degenerate ? [...this.#narrowing(model, scale, MOST_NARROWINGS), ...last] : last;
  }

  /** Marks what the two faces hold, and projects the gradient. Says whether a variable is on a bound but not firmly held. */
  #classify(x: Float64Array, gradient: Float64Array, largest: number, diagonal?: Float64Array): boolean {
    const { box } = this.region;
    const { lower, upper } = box;
    const slopes = this.#gradient;
    const inward = this.#inward.fill(0);
    const free = this.#free.held.fill(0);
    const wide = this.#wide.held.fill(0);
    let degenerate = false;
    for (let i = 0; i < x.length; i++) {
      if (x[i] !== lower[i] && x[i] !== upper[i]) continue;
      inward[i] = x[i] === lower[i] ? 1 : -1;
      const held = slopes[i] === 0 || isHeld(box, i, x[i], slopes[i]);
      const slope = Math.abs(slopes[i]);
      const bend = diagonal !== undefined && diagonal[i] < 0 ? -diagonal[i] * this.run.size(i, x[i]) : 0;
      const steep = slope > largest && slope > WEAK * bend && slope > ROUNDING * Math.abs(gradient[i]);
      if (held && (steep || lower[i] === upper[i])) wide[i] = 1;
      else degenerate = true;
      if (!held) continue;
      free[i] = 1;
      slopes[i] = 0;
    }
    return degenerate;
  }

  /** Marks the variables that their bounds hold whatever the curvature is. A slope below `leastSlope` does not count. */
  firmlyHeld({ x, f, gradient }: Point, leastSlope = 0): Uint8Array {
    const { run, region } = this;
    const slopes = region.lagrangian(x, gradient, region.box, run.scale);
    return markFirm(
      run,
      region.box,
      x,
      slopes,
      leastSlope,
      FIRM * (Math.abs(f) + run.objectiveChange),
      this.#wide.held,
    );
  }

  /** Whether no direction is left once the firmly held variables stay put. */
  pinned(point: Point): boolean {
    const { run, region } = this;
    if (region.separable && anyInside(region.box, point.x)) return false;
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
