// The derivatives of an objective that offers only values. The differences remember the curvature and the noise that
// they have seen, and choose their next steps and directions by them.

import type { LinAlg } from "../../algebra/linalg.js";
import { allFinite, maxDistance } from "../../algebra/vector.js";
import type { Sizes } from "../../run/sizes.js";
import type { Box } from "../../step/domain.js";
import type { Noise } from "../noise.js";
import { axes, conjugateFrame, fromCurvatures, setCurvature } from "./frame.js";
import { measureHessian } from "./hessian.js";
import type { Sampler, Work } from "./line.js";
import { NoiseListener } from "./listener.js";
import { RUNG } from "./roughness.js";
import { type Aim, CEILING, FIRST_CEILING, FIRST_STEP, FIRST_TRIES, stepFor, VISIBLE } from "./steps.js";
import { type Site, Survey } from "./survey.js";

/** The bend of a step, as a multiple of the noise, is the cube root of the digits of `f`, within these limits. */
const BEND = { least: 20, most: 1e4 } as const;
/** Far from a minimum, the noise is taken to be at least this share of the fall ahead, in case `f` is small by chance. */
const SHARE_OF_FALL = 1e-14;
/** Forward differences do until the fall ahead is within this many bends for each variable. */
const FORWARD_LIMIT = 3;
/** A step is kept while its bend is within this factor of the aim. */
const LATITUDE = 30;
/** A first step is kept while its bend is below this share of `f`. */
const FIRST_LATITUDE = 1e-4;
/** A step that is wrong is corrected this often at one point on the way. The next point carries on from there. */
const TRIES = 2;
/** A Hessian is measured again along better directions until its eigenvalues are this far above the noise, or this even. */
const HESSIAN = { aboveNoise: 30, conditioned: 0.2, rounds: 3 } as const;
/** Where the slope is zero, a step meets one of its own. This allows for it, by steps of a thousand roundings of `x`. */
const SECOND_ORDER = 100;
/** From the steps of a smooth function, this many rungs of a search for noise reach the third digit of `f`. */
const MOST_RUNGS = 4;

export class GradientDifferences<Ask> {
  /** 1 while forward differences are used wherever they do, and 2 once all are central. */
  order = 1;
  readonly #listener: NoiseListener<Ask>;
  /** What is expected of the Hessian: its diagonal, or all of it. */
  readonly #diagonal: Float64Array;
  #matrix?: Float64Array;
  /** Whether a curvature keeps the matrix up to date. */
  #guided = false;
  /** The step that each variable proved to need at the start. */
  #first?: Float64Array;
  readonly #gradient: Float64Array;
  /** How much lower `f` can get, by the last slopes and the expected curvature. */
  #fall = 0;
  /** How much `f` changed between the last two points. */
  #lastFall = 0;
  #survey?: Survey<Ask>;
  /** The bend at which that survey aimed. */
  #bend = 0;

  constructor(
    private readonly sampler: Sampler<Ask, number>,
    private readonly noise: Noise,
    private readonly sizes: Sizes,
    private readonly box?: Box,
  ) {
    this.#listener = new NoiseListener(sampler, noise, box);
    this.#diagonal = new Float64Array(sizes.typical.length);
    this.#gradient = new Float64Array(sizes.typical.length);
  }

  /** The relative error of the gradient. */
  get accuracy(): number {
    const f = this.#survey?.site.f ?? 1;
    const relative = Math.min(this.noise.deviationAt(f) / (Math.abs(f) + this.#ahead) || 0, 1);
    return Math.max(relative, Number.EPSILON) ** (this.order > 1 ? 2 / 3 : 1 / 2);
  }

  /** How much lower `f` can get by the last gradient, if a curvature keeps the expected Hessian up to date. */
  get fall(): number | undefined {
    return this.#guided ? this.#fall : undefined;
  }

  /** Goes over to central differences, and says whether that is a change. */
  refine(): boolean {
    const forward = this.order === 1;
    this.order = 2;
    return forward;
  }

  /** The matrix that is expected of the Hessian, for a curvature to keep up to date. */
  share(): Float64Array {
    const n = this.#diagonal.length;
    this.#guided = true;
    this.#matrix ??= new Float64Array(n * n);
    this.#spread();
    return this.#matrix;
  }

  #spread(): void {
    const n = this.#diagonal.length;
    this.#matrix?.fill(0);
    for (let i = 0; this.#matrix && i < n; i++) this.#matrix[i * n + i] = this.#diagonal[i];
  }

  /** The fall that may be counted on. A curvature that is out of date can promise far more than `f` has ever given. */
  get #ahead(): number {
    return Math.min(this.#fall, this.#lastFall);
  }

  /** The error of a value near `x`. Rounding acts as if each variable were off in its last bit. */
  #siteAt(x: Float64Array, f: number): Site<Ask> {
    const n = x.length;
    let noise = Number.EPSILON * Math.abs(f) + this.noise.cancellation + this.noise.deviationAt(f);
    for (let i = 0; this.#first && i < n; i++) {
      const rounding = Number.EPSILON * Math.abs(x[i]);
      noise +=
        rounding *
        (Math.abs(this.#gradient[i]) + SECOND_ORDER * rounding * (this.#matrix?.[i * n + i] ?? this.#diagonal[i]));
    }
    return {
      sampler: this.sampler,
      box: this.box,
      x: x.slice(),
      f,
      noise: Math.max(noise, SHARE_OF_FALL * this.#ahead, 1e-300),
    };
  }

  #aimAt({ x, f, noise }: Site<Ask>, pivot: number): Aim {
    const bend = Math.min(Math.max(Math.cbrt((Math.abs(f) + this.#ahead) / noise), BEND.least), BEND.most);
    const ceiling = Math.max(CEILING * this.sizes.of(pivot, x[pivot]), LATITUDE * (this.#first?.[pivot] ?? 0));
    const least = Math.max(bend / LATITUDE, VISIBLE);
    return {
      least,
      bend,
      most: bend * LATITUDE,
      change: bend * bend,
      ceiling,
      tries: this.order === 1 ? TRIES : FIRST_TRIES,
    };
  }

  /** The survey that was last made, if it was at `x`, and its steps have not proved far too long for a close look. */
  #surveyAt(x: Float64Array, f: number): Survey<Ask> | undefined {
    const survey = this.#survey;
    if (!(survey?.site.f === f && maxDistance(survey.site.x, x) === 0)) return;
    return this.order === 1 || this.#bendAt(this.#siteAt(x, f)) * LATITUDE ** 2 >= this.#bend ? survey : undefined;
  }

  /** The bend at which steps aim, in the units of `f`. */
  #bendAt(site: Site<Ask>): number {
    return this.#aimAt(site, 0).bend * site.noise;
  }

  /** Writes the gradient at a point of the run, and learns from it. */
  *gradient(x: Float64Array, f: number, out: Float64Array): Work<Ask, void> {
    if (!Number.isFinite(f)) return void out.fill(Number.NaN);
    let survey = this.#surveyAt(x, f);
    if (!survey) {
      yield* this.#listener.attend(x, f, (i) => this.sizes.of(i, x[i]));
      this.#lastFall = Math.abs((this.#survey?.site.f ?? f) - f);
      const site = this.#siteAt(x, f);
      this.#bend = this.#bendAt(site);
      survey = this.#survey = yield* this.#first ? this.#begin(site) : this.#calibrate(site);
    }
    if (yield* this.#complete(survey)) this.#learn(survey);
    if (!allFinite(survey.gradient(this.#trust, out))) return;
    this.#gradient.set(out);
    this.#fall = this.#fallOf(survey);
  }

  /** Writes the gradient at some other point. It learns nothing, so that several can be taken in any order. */
  *gradientAside(x: Float64Array, f: number, out: Float64Array): Work<Ask, void> {
    if (!(this.#first && Number.isFinite(f))) return yield* this.gradient(x, f, out);
    const survey = yield* this.#begin(this.#siteAt(x, f));
    yield* this.#complete(survey);
    survey.gradient(this.#trust, out);
  }

  /** Makes a survey central if that is asked for, or if its forward differences are mostly error. Says whether it did. */
  *#complete(survey: Survey<Ask>): Work<Ask, boolean> {
    const { site, frame } = survey;
    if (survey.isCentral) return false;
    if (this.order === 1 && !(this.#fallOf(survey) < FORWARD_LIMIT * frame.length * this.#bendAt(site))) return false;
    yield* survey.central((k) => this.#aimAt(site, frame[k].pivot));
    return true;
  }

  /** How far the expected curvature may correct a forward difference. Without a guide it is long out of date. */
  get #trust(): number {
    return Number(this.#guided);
  }

  /** Takes the first samples at a new point. */
  *#begin(site: Site<Ask>): Work<Ask, Survey<Ask>> {
    const { x } = site;
    const aim = this.#aimAt(site, 0);
    const frame = this.#matrix
      ? conjugateFrame(this.#matrix, x, aim.bend * site.noise, this.box)
      : axes(this.#diagonal);
    const survey = new Survey(site, frame);
    // A forward difference that nothing corrects is best with a bend that barely shows.
    const share = this.order === 1 && !this.#guided ? Math.sqrt(VISIBLE / aim.bend) : 1;
    yield* survey.forward((k) => share * stepFor(frame[k].curvature, this.#aimAt(site, frame[k].pivot), site.noise));
    return survey;
  }

  /** Finds the curvature along each axis, from a first guess of the step that may be far off. */
  *#calibrate(site: Site<Ask>): Work<Ask, Survey<Ask>> {
    const { x, f, noise } = site;
    const usual = this.#aimAt(site, 0);
    const share = Math.min(
      Math.max(FIRST_STEP, Math.sqrt((usual.bend * noise) / Math.abs(f)) * Number(f !== 0) || 0),
      CEILING,
    );
    const survey = new Survey(site, axes(this.#diagonal.fill(1)));
    yield* survey.forward((i) => share * this.sizes.of(i, x[i]));
    const most = Math.max(usual.most, (FIRST_LATITUDE * Math.abs(f)) / noise);
    const aim = { ...usual, least: VISIBLE, most, tries: FIRST_TRIES };
    yield* survey.central((i) => ({ ...aim, ceiling: FIRST_CEILING * Math.max(this.sizes.of(i, x[i]), 1) }), true);
    this.#first = x.map((_, i) => (Math.abs(survey.step(i)) * FIRST_STEP) / share);
    for (let i = 0; i < x.length; i++) {
      this.#diagonal[i] = survey.curvatureBound(i);
      // Where `f` and its slope are both zero, no length is singled out.
      const telling = f !== 0 || Math.abs(survey.slope(i, 0)) > this.#diagonal[i] * Math.abs(survey.step(i));
      if (telling && survey.lines[i].longest > share * this.sizes.of(i, x[i]))
        this.sizes.correct(i, x[i], this.#first[i] / FIRST_STEP);
    }
    this.#spread();
    return survey;
  }

  /** Takes in the curvatures of a central survey. */
  #learn(survey: Survey<Ask>): void {
    for (const [k, { pivot, vector }] of survey.frame.entries()) {
      if (vector && this.#matrix) setCurvature(this.#matrix, vector, survey.curvatureBound(k));
      else this.#diagonal[pivot] = survey.curvatureBound(k);
    }
  }

  /** The fall of `f` that the slopes promise, but for those of variables that lie on a bound. */
  #fallOf(survey: Survey<Ask>): number {
    const { box } = this;
    const { x } = survey.site;
    return survey.frame.reduce((sum, { pivot }, k) => {
      const slope = survey.slope(k, this.#trust);
      const held = x[pivot] === (slope > 0 ? box?.lower : box?.upper)?.[pivot];
      return held ? sum : sum + ((slope / survey.curvatureBound(k)) * slope) / 2;
    }, 0);
  }

  /** Writes the Hessian at `x`, and the gradient that comes with it. */
  *hessian(x: Float64Array, f: number, linalg: LinAlg, out: Float64Array, gradient: Float64Array): Work<Ask, boolean> {
    this.order = 2;
    yield* this.gradient(x, f, gradient);
    if (!allFinite(gradient)) return false;
    const first = this.#survey as Survey<Ask>;
    const aimOf = (pivot: number): Aim => this.#aimAt(first.site, pivot);
    const resolved = Math.min(HESSIAN.aboveNoise / aimOf(0).bend, HESSIAN.conditioned);
    const plan = { linalg, aimOf, resolved, rounds: HESSIAN.rounds, bothWays: false };
    const { survey, curvatures, positive } = yield* measureHessian(first, plan);
    fromCurvatures(survey.frame, curvatures, out);
    this.#survey = survey;
    this.#gradient.set(survey.gradient(0, gradient));
    this.#fall = this.#fallOf(survey);
    // A fresh matrix that is kept up to date makes forward differences good again.
    if (this.#guided) this.order = 1;
    if (allFinite(positive)) {
      this.#matrix ??= positive;
      this.#matrix.set(positive);
    }
    return allFinite(out) && allFinite(gradient);
  }

  /** Measures the noise at `x`. If it is much larger than was thought, all is learnt anew, and the answer is `true`. */
  *measureNoise(x: Float64Array, f: number): Work<Ask, boolean> {
    const site = this.#siteAt(x, f);
    const n = x.length;
    const aim = this.#aimAt(site, 0);
    // The search for noise goes no further than to where `f` changes in its first digits.
    const span = Math.sqrt((Math.abs(f) + this.#ahead) / (aim.bend * site.noise));
    const rungs = Math.min(Math.max(Math.floor(Math.log(span) / Math.log(RUNG)), 1), MOST_RUNGS);
    const steps = x.map((_, i) => {
      const { ceiling } = this.#aimAt(site, i);
      const curvature = this.#matrix?.[i * n + i] ?? this.#diagonal[i];
      return stepFor(curvature, { ...aim, ceiling: ceiling / RUNG ** (rungs - 1) }, site.noise);
    });
    if (!(yield* this.#listener.measure(x, f, steps, { known: site.noise, rungs }))) return false;
    this.#survey = this.#first = undefined;
    this.#fall = 0;
    return true;
  }
}
