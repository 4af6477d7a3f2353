// The derivatives of an objective that offers only values.

import type { LinAlg } from "../../algebra/linalg.js";
import { allFinite, maxDistance } from "../../algebra/vector.js";
import type { Sizes } from "../../run/sizes.js";
import type { Box } from "../../step/domain.js";
import type { Noise } from "../noise.js";
import { Experience, LATITUDE } from "./experience.js";
import { axes, fromCurvatures } from "./frame.js";
import { measureHessian } from "./hessian.js";
import type { Sampler, Work } from "./line.js";
import { NoiseListener } from "./listener.js";
import { RUNG } from "./roughness.js";
import { type Aim, CEILING, FIRST_CEILING, FIRST_STEP, FIRST_TRIES, stepFor, VISIBLE } from "./steps.js";
import { type Site, Survey } from "./survey.js";

/** Forward differences do until the fall ahead is within this many bends for each variable. */
const FORWARD_LIMIT = 3;
/** A first step is kept while its bend is below this share of `f`. */
const FIRST_LATITUDE = 1e-4;
/** A Hessian is measured again along better directions until its eigenvalues are this far above the noise, or this even. */
const HESSIAN = { aboveNoise: 30, conditioned: 0.2, rounds: 3 } as const;
/** A search for noise has at most this many rungs. */
const MOST_RUNGS = 6;
/** A small `f` may be what is left of terms as large as it once was, and then errs by up to this share of them. */
const CANCELLED = 1e-13;
/** Noise that does not show close up is at most this share of `f`. Anything larger is part of its shape. */
const HIDDEN = 1e-4;

export class GradientDifferences<Ask> {
  /** 1 while forward differences are used wherever they do, and 2 once all are central. */
  order = 1;
  readonly #listener: NoiseListener<Ask>;
  readonly #known: Experience;
  /** The last survey at a point of the run, and the bend at which it aimed. */
  #survey?: Survey<Ask>;
  #bend = 0;

  constructor(
    private readonly sampler: Sampler<Ask, number>,
    private readonly noise: Noise,
    private readonly sizes: Sizes,
    private readonly box?: Box,
  ) {
    this.#listener = new NoiseListener(sampler, noise, box);
    this.#known = new Experience(noise, sizes, box);
  }

  /** The relative error of the gradient. */
  get accuracy(): number {
    const f = this.#survey?.site.f ?? 1;
    const relative = Math.min(this.noise.deviationAt(f) / this.#known.magnitude(f) || 0, 1);
    return Math.max(relative, Number.EPSILON) ** (this.order > 1 ? 2 / 3 : 1 / 2);
  }

  /** How much lower `f` can get by the last gradient, if a curvature keeps the expected Hessian up to date. */
  get fall(): number | undefined {
    return this.#known.guided ? this.#known.fall : undefined;
  }

  /** Goes over to central differences, and says whether that is a change. */
  refine(): boolean {
    const forward = this.order === 1;
    this.order = 2;
    return forward;
  }

  /** The matrix that is expected of the Hessian, for a curvature to keep up to date. */
  share(): Float64Array {
    const known = this.#known;
    const n = known.diagonal.length;
    known.guided = true;
    known.matrix ??= new Float64Array(n * n).map((_, k) => (k % (n + 1) === 0 ? known.diagonal[k % n] : 0));
    return known.matrix;
  }

  #siteAt(x: Float64Array, f: number): Site<Ask> {
    return { sampler: this.sampler, box: this.box, x: x.slice(), f, noise: this.#known.noiseAt(x, f) };
  }

  /** A close look corrects its steps for as long as it takes. */
  #aimAt(site: Site<Ask>, pivot = 0): Aim {
    const aim = this.#known.aimAt(site, pivot);
    return this.order === 1 ? aim : { ...aim, tries: FIRST_TRIES };
  }

  /** The last survey, if it was at `x`, and its steps have not proved far too long for a close look. */
  #surveyAt(x: Float64Array, f: number): Survey<Ask> | undefined {
    const survey = this.#survey;
    if (!(survey?.site.f === f && maxDistance(survey.site.x, x) === 0)) return;
    if (this.order === 1 || this.#known.bendAt(this.#siteAt(x, f)) * LATITUDE ** 2 >= this.#bend) return survey;
  }

  /** Writes the gradient at a point of the run, and learns from it. */
  *gradient(x: Float64Array, f: number, out: Float64Array): Work<Ask, void> {
    if (!Number.isFinite(f)) return void out.fill(Number.NaN);
    const known = this.#known;
    let survey = this.#surveyAt(x, f);
    if (!survey) {
      yield* this.#listener.attend(x, f, (i) => this.sizes.of(i, x[i]));
      known.noteValue(f);
      const site = this.#siteAt(x, f);
      this.#bend = known.bendAt(site);
      survey = this.#survey = yield* known.first ? this.#begin(site) : this.#calibrate(site);
    }
    if (yield* this.#complete(survey)) known.noteCurvatures(survey);
    if (allFinite(survey.gradient(known.guided, out))) known.noteGradient(survey, out);
  }

  /** Writes the gradient at some other point. It learns nothing, so that several can be taken in any order. */
  *gradientAside(x: Float64Array, f: number, out: Float64Array): Work<Ask, void> {
    if (!(this.#known.first && Number.isFinite(f))) return yield* this.gradient(x, f, out);
    const survey = yield* this.#begin(this.#siteAt(x, f));
    yield* this.#complete(survey);
    survey.gradient(this.#known.guided, out);
  }

  /** Takes the first sample along each direction. */
  *#begin(site: Site<Ask>): Work<Ask, Survey<Ask>> {
    const frame = this.#known.frameAt(site);
    const survey = new Survey(site, frame);
    // A forward difference that no curvature corrects is best with a bend that barely shows.
    const share = this.order === 1 && !this.#known.guided ? Math.sqrt(VISIBLE / this.#aimAt(site).bend) : 1;
    yield* survey.forward((k) => share * stepFor(frame[k].curvature, this.#aimAt(site, frame[k].pivot), site.noise));
    return survey;
  }

  /** Makes a survey central if that is asked for, or if its forward differences are mostly error. Says whether it did. */
  *#complete(survey: Survey<Ask>): Work<Ask, boolean> {
    const { site, frame } = survey;
    const known = this.#known;
    if (survey.isCentral) return false;
    if (this.order === 1 && !(known.fallOf(survey) < FORWARD_LIMIT * frame.length * known.bendAt(site))) return false;
    yield* survey.central((k) => this.#aimAt(site, frame[k].pivot));
    return true;
  }

  /** Finds the curvature along each axis, from a first guess of the step that may be far off. */
  *#calibrate(site: Site<Ask>): Work<Ask, Survey<Ask>> {
    const { x, f, noise } = site;
    const { sizes } = this;
    const known = this.#known;
    const usual = this.#aimAt(site);
    const forNoise = f === 0 ? 0 : Math.sqrt((usual.bend * noise) / Math.abs(f));
    const share = Math.min(Math.max(FIRST_STEP, forNoise), CEILING);
    const survey = new Survey(site, axes(x.map(() => 1)));
    yield* survey.forward((i) => share * sizes.of(i, x[i]));
    const most = Math.max(usual.most, (FIRST_LATITUDE * Math.abs(f)) / noise);
    const aim = { ...usual, least: VISIBLE, most, tries: FIRST_TRIES };
    yield* survey.central((i) => ({ ...aim, ceiling: FIRST_CEILING * Math.max(sizes.of(i, x[i]), 1) }), true);
    known.noteCurvatures(survey);
    known.first = x.map((_, i) => (Math.abs(survey.step(i)) * FIRST_STEP) / share);
    for (let i = 0; i < x.length; i++) {
      // Where `f` and its slope are both zero, no length is singled out, and in a narrow box none can show.
      const telling = f !== 0 || Math.abs(survey.slope(i, false)) > known.diagonal[i] * Math.abs(survey.step(i));
      if (telling && survey.lines[i].longest > share * sizes.of(i, x[i]))
        sizes.correct(i, x[i], known.first[i] / FIRST_STEP);
    }
    return survey;
  }

  /** Writes the Hessian at `x` and the gradient that comes with it, and says whether both are finite. */
  *hessian(x: Float64Array, f: number, linalg: LinAlg, out: Float64Array, gradient: Float64Array): Work<Ask, boolean> {
    const known = this.#known;
    this.order = 2;
    yield* this.gradient(x, f, gradient);
    if (!allFinite(gradient)) return false;
    const first = this.#survey as Survey<Ask>;
    const aimOf = (pivot: number): Aim => this.#aimAt(first.site, pivot);
    const resolved = Math.min(HESSIAN.aboveNoise / aimOf(0).bend, HESSIAN.conditioned);
    const plan = { linalg, aimOf, resolved, rounds: HESSIAN.rounds, bothWays: false };
    const { survey, curvatures, positive } = yield* measureHessian(first, plan);
    if (!(allFinite(fromCurvatures(survey.frame, curvatures, out)) && allFinite(survey.gradient(false, gradient))))
      return false;
    this.#survey = survey;
    known.noteGradient(survey, gradient);
    // A fresh matrix that is kept up to date makes forward differences good again.
    if (known.guided) this.order = 1;
    if (allFinite(positive)) {
      known.matrix ??= positive;
      known.matrix.set(positive);
    }
    return true;
  }

  /** Measures the noise at `x`. If it is much larger than was thought, all is learnt anew, and the answer is `true`. */
  *measureNoise(x: Float64Array, f: number): Work<Ask, boolean> {
    const known = this.#known;
    const site = this.#siteAt(x, f);
    // The search goes no further than to where `f` changes in its first digits, or in those that cancellation leaves.
    const span = Math.sqrt((known.magnitude(f) + CANCELLED * known.largest) / known.bendAt(site));
    const rungs = Math.min(Math.max(Math.ceil(Math.log(span) / Math.log(RUNG)), 1), MOST_RUNGS);
    const most = HIDDEN * Math.abs(f) + CANCELLED * known.largest;
    const steps = x.map((_, i) => {
      const aim = this.#aimAt(site, i);
      return stepFor(known.curvatureOf(i), { ...aim, ceiling: aim.ceiling / RUNG ** (rungs - 1) }, site.noise);
    });
    if (!(yield* this.#listener.measure(x, f, steps, { known: site.noise, rungs, most }))) return false;
    this.#survey = undefined;
    known.forget();
    return true;
  }
}
