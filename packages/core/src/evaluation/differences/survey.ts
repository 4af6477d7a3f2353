// The values of one function around one point, along one frame. Each order of derivative adds samples to those of the
// order before, so that no value is paid for twice.

import type { Box } from "../../step/domain.js";
import { type Frame, fromSlopes } from "./frame.js";
import { Line, type Sample, type Sampler, type Stencil, type Work } from "./line.js";
import { type Aim, lengthOf, type Reading, settle, shortened, VISIBLE } from "./steps.js";

/** A point at which a function is differenced. */
export interface Site<Ask> {
  readonly sampler: Sampler<Ask, number>;
  readonly box?: Box;
  readonly x: Float64Array;
  readonly f: number;
  /** The error of a value near `f`. */
  readonly noise: number;
}

export class Survey<Ask> {
  readonly lines: readonly Line<Ask, number>[];
  #near: (Sample<number> | undefined)[] = [];
  #stencils?: (Stencil<number> | undefined)[];

  constructor(
    readonly site: Site<Ask>,
    readonly frame: Frame,
  ) {
    this.lines = frame.map((spoke) => new Line(site.sampler, site.x, spoke, site.box));
  }

  /** Whether each direction has two samples. */
  get isCentral(): boolean {
    return this.#stencils !== undefined;
  }

  /** The step along direction `k`, with its sign; 0 if there is none. */
  step(k: number): number {
    return this.#near[k]?.t ?? 0;
  }

  /** Takes one sample along each direction. */
  *forward(stepOf: (k: number) => number): Work<Ask, void> {
    this.#near = yield* this.site.sampler.together(this.lines.length, (k) => this.lines[k].near(stepOf(k)));
  }

  /** Adds a second sample to each direction, and corrects the steps that miss their aim. `guessed` steps may be wild. */
  *central(aimOf?: (k: number) => Aim, guessed = false): Work<Ask, void> {
    this.#stencils = yield* this.site.sampler.together(this.lines.length, (k) => this.#settle(k, aimOf?.(k), guessed));
    this.#near = this.#stencils.map((stencil, k) => stencil?.[0] ?? this.#near[k]);
  }

  *#settle(k: number, aim: Aim | undefined, guessed: boolean): Work<Ask, Stencil<number> | undefined> {
    const line = this.lines[k];
    let stencil = this.#stencils?.[k] ?? (yield* line.complete(this.#near[k]));
    if (!stencil || !aim) return stencil;
    if (guessed) stencil = yield* shortened(line, stencil);
    return yield* settle(line, stencil, aim, (each) => this.#read(k, each));
  }

  /** By the slopes of the two chords, which cannot overflow however short the steps are. */
  #derivative(order: 1 | 2, [near, far]: Stencil<number>): number {
    const [first, second] = [(near.value - this.site.f) / near.t, (far.value - this.site.f) / far.t];
    const share = (first - second) / (near.t - far.t);
    return order === 1 ? first - (first - second) * (near.t / (near.t - far.t)) : 2 * share;
  }

  #noiseOf(k: number, [near, far]: Stencil<number>): number {
    const { f, noise, x } = this.site;
    // Rounding acts as if the variable were off in its last bit, on the slope that the sample has met.
    const slope = Math.abs((near.value - f) / near.t);
    const rounded = Math.max(Math.abs(near.value), Math.abs(far.value), slope * Math.abs(x[this.frame[k].pivot]));
    return Math.max(noise, Number.EPSILON * rounded, 1e-300);
  }

  #read(k: number, stencil: Stencil<number>): Reading {
    const [step, noise] = [lengthOf(stencil), this.#noiseOf(k, stencil)];
    return {
      change: (Math.abs(this.#derivative(1, stencil)) * step) / noise,
      bend: (Math.abs(this.#derivative(2, stencil)) * step * step) / noise,
    };
  }

  /** The slope along direction `k`. From one sample, the expected curvature corrects it if that is `trusted`. */
  slope(k: number, trusted: boolean): number {
    const [near, stencil] = [this.#near[k], this.#stencils?.[k]];
    if (stencil) return this.#derivative(1, stencil);
    if (near) return (near.value - this.site.f) / near.t - (trusted ? (this.frame[k].curvature * near.t) / 2 : 0);
    // A variable that the box leaves no room has no slope to speak of.
    return this.lines[k].isConfined ? 0 : Number.NaN;
  }

  /** Writes the gradient. */
  gradient(trusted: boolean, out: Float64Array): Float64Array {
    const slopes = this.frame.map((_, k) => this.slope(k, trusted));
    return fromSlopes(this.frame, slopes, out);
  }

  /** The second derivative along direction `k`. */
  curvature(k: number): number {
    const stencil = this.#stencils?.[k];
    return stencil ? this.#derivative(2, stencil) : 0;
  }

  /** The size of the curvature along direction `k`, or the most that the noise can hide. */
  curvatureBound(k: number): number {
    const stencil = this.#stencils?.[k];
    if (!stencil) return this.frame[k].curvature;
    const hidden = (VISIBLE * this.#noiseOf(k, stencil)) / lengthOf(stencil) ** 2;
    return Math.min(Math.max(Math.abs(this.curvature(k)), hidden, 1e-300), 1e300);
  }

  /** The second derivatives between all directions. With `bothWays` each costs two values, whose errors cancel. */
  *curvatures(bothWays: boolean): Work<Ask, Float64Array> {
    const n = this.lines.length;
    const pairs = this.lines.flatMap((_, k) => Array.from({ length: k }, (_, l) => [k, l] as const));
    const mixed = yield* this.site.sampler.together(pairs.length, (p) => this.#mixed(...pairs[p], bothWays));
    const matrix = new Float64Array(n * n);
    for (let k = 0; k < n; k++) matrix[k * n + k] = this.curvature(k);
    for (const [p, [k, l]] of pairs.entries()) matrix[k * n + l] = matrix[l * n + k] = mixed[p];
    return matrix;
  }

  *#mixed(k: number, l: number, bothWays: boolean): Work<Ask, number> {
    const { sampler, x, f } = this.site;
    const [first, second] = [this.#stencils?.[k], this.#stencils?.[l]];
    if (!first || !second) return 0;
    const found: number[] = [];
    for (const side of [0, 1]) {
      const [a, b] = [first[side], second[side]];
      if (!(this.lines[k].allowsStep(a.t) && this.lines[l].allowsStep(b.t))) continue;
      const value = yield* sampler.at(this.lines[l].move(this.lines[k].move(x.slice(), a.t), b.t));
      if (Number.isFinite(value)) found.push((value - a.value - (b.value - f)) / a.t / b.t);
      // On one side of the point the errors of two corners add up.
      if (found.length > 0 && !(bothWays && first[0].t * first[1].t < 0 && second[0].t * second[1].t < 0)) break;
    }
    return found.reduce((sum, value) => sum + value / found.length, 0);
  }
}
