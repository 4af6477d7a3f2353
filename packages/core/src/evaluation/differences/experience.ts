// What the differences of one objective have learnt, and the steps and directions that follow from it.

import type { Sizes } from "../../run/sizes.js";
import type { Box } from "../../step/domain.js";
import type { Noise } from "../noise.js";
import { axes, conjugateFrame, type Frame, setCurvature } from "./frame.js";
import { type Aim, CEILING, VISIBLE } from "./steps.js";
import type { Site, Survey } from "./survey.js";

/** The bend of a step, as a multiple of the noise, is the cube root of `f` over its noise, within these limits. */
const BEND = { least: 20, most: 1e4 } as const;
/** Far from a minimum, the noise is taken to be at least this share of the fall ahead, in case `f` is small by chance. */
const SHARE_OF_FALL = 1e-14;
/** Where the slope is zero, a step meets one of its own. This allows for it, by steps of a thousand roundings of `x`. */
const SECOND_ORDER = 100;
/** A step is kept while its bend is within this factor of the aim. */
export const LATITUDE = 30;
/** On the way, a step that is wrong is corrected this often at one point. The next point carries on from there. */
const TRIES = 2;

type Place = Pick<Site<unknown>, "x" | "f" | "noise">;

export class Experience {
  /** What is expected of the Hessian: its diagonal, or all of it. */
  readonly diagonal: Float64Array;
  matrix?: Float64Array;
  /** Whether a curvature keeps the matrix up to date. */
  guided = false;
  /** The step that each variable proved to need at the start. Absent until then. */
  first?: Float64Array;
  /** How much lower `f` can get, by the last slopes and the expected curvature. */
  fall = 0;
  /** The largest size of `f` so far. */
  largest = 0;
  readonly #gradient: Float64Array;
  #f?: number;
  /** How much `f` changed between the last two points. */
  #lastFall = 0;

  constructor(
    private readonly noise: Noise,
    private readonly sizes: Sizes,
    private readonly box?: Box,
  ) {
    this.diagonal = new Float64Array(sizes.typical.length);
    this.#gradient = new Float64Array(sizes.typical.length);
  }

  /** The size of `f`, with the fall that may be counted on. An old curvature can promise more than `f` has ever given. */
  magnitude(f: number): number {
    return Math.abs(f) + Math.min(this.fall, this.#lastFall);
  }

  curvatureOf(i: number): number {
    return this.matrix?.[i * this.diagonal.length + i] ?? this.diagonal[i];
  }

  /** The error of a value near `x`. Rounding acts as if each variable were off in its last bit. */
  noiseAt(x: Float64Array, f: number): number {
    let noise = Number.EPSILON * Math.abs(f) + this.noise.cancellation + this.noise.deviationAt(f);
    for (let i = 0; this.first && i < x.length; i++) {
      const rounding = Number.EPSILON * Math.abs(x[i]);
      noise += rounding * (Math.abs(this.#gradient[i]) + SECOND_ORDER * rounding * this.curvatureOf(i));
    }
    return Math.max(noise, SHARE_OF_FALL * this.magnitude(0), 1e-300);
  }

  /** What a step aims at, along a direction that belongs to the variable `pivot`. */
  aimAt({ x, f, noise }: Place, pivot = 0): Aim {
    const bend = Math.min(Math.max(Math.cbrt(this.magnitude(f) / noise), BEND.least), BEND.most);
    const ceiling = Math.max(CEILING * this.sizes.of(pivot, x[pivot]), LATITUDE * (this.first?.[pivot] ?? 0));
    const least = Math.max(bend / LATITUDE, VISIBLE);
    return { least, bend, most: bend * LATITUDE, change: bend * bend, ceiling, tries: TRIES };
  }

  /** The bend at which steps aim, in the units of `f`. */
  bendAt(place: Place): number {
    return this.aimAt(place).bend * place.noise;
  }

  frameAt(place: Place): Frame {
    return this.matrix ? conjugateFrame(this.matrix, place.x, this.bendAt(place), this.box) : axes(this.diagonal);
  }

  /** The fall of `f` that the slopes promise, but for those of variables that a bound holds. */
  fallOf<Ask>(survey: Survey<Ask>): number {
    const { box } = this;
    const { x } = survey.site;
    return survey.frame.reduce((sum, { pivot }, k) => {
      const slope = survey.slope(k, this.guided);
      const held = x[pivot] === (slope > 0 ? box?.lower : box?.upper)?.[pivot];
      return held ? sum : sum + ((slope / survey.curvatureBound(k)) * slope) / 2;
    }, 0);
  }

  /** Takes in the value at a new point. */
  noteValue(f: number): void {
    this.largest = Math.max(this.largest, Math.abs(f));
    this.#lastFall = Math.abs((this.#f ?? f) - f);
    this.#f = f;
  }

  noteGradient<Ask>(survey: Survey<Ask>, gradient: Float64Array): void {
    this.#gradient.set(gradient);
    this.fall = this.fallOf(survey);
  }

  /** Takes in the curvatures of a central survey. One along the axes replaces the whole matrix. */
  noteCurvatures<Ask>(survey: Survey<Ask>): void {
    const { matrix, diagonal } = this;
    if (!survey.frame[0].vector) matrix?.fill(0);
    for (const [k, { pivot, vector }] of survey.frame.entries()) {
      const curvature = survey.curvatureBound(k);
      if (!vector) diagonal[pivot] = curvature;
      if (matrix && vector) setCurvature(matrix, vector, curvature);
      else if (matrix) matrix[pivot * diagonal.length + pivot] = curvature;
    }
  }

  /** Drops what was learnt under a wrong idea of the noise. */
  forget(): void {
    this.first = undefined;
    this.fall = 0;
  }
}
