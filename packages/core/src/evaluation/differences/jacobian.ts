// The Jacobian of a function with several values, by differences along the axes.

import { addScaled, dot, fillRandom, norm, scaled } from "../../algebra/vector.js";
import { VANISHING } from "../../run/sizes.js";
import type { Box } from "../../step/domain.js";
import { Noise } from "../noise.js";
import { Line, type Sampler, type Stencil, type Work } from "./line.js";
import { NoiseListener } from "./listener.js";
import {
  type Aim,
  CEILING,
  correction,
  FIRST_CEILING,
  FIRST_TRIES,
  lengthOf,
  type Reading,
  settle,
  shortened,
  VISIBLE,
} from "./steps.js";

export interface JacobianOptions {
  /** No value is asked for outside this box. */
  readonly box?: Box;
  /** The typical size of each variable, which only the first guess of its step relies on. */
  readonly scale?: Float64Array;
  /** Whether each value has units of its own, as constraints have. Otherwise all are weighed together, as data are. */
  readonly separateRows?: boolean;
}

/** A step is kept while its bend is within these factors of the aim. Either end costs less than two digits. */
const LATITUDE = { below: 1e3, above: 1e2 } as const;
/** A forward difference is kept while its change is within this factor of what its step was chosen for. */
const FORWARD_LATITUDE = 300;
/** Noise that was found is measured again when the values have grown or shrunk by this factor. */
const RECHECK = 30;

/** The first or second derivative of the parabolas through a stencil. */
function derivativeOf(order: 1 | 2, stencil: Stencil<Float64Array>, centre: Float64Array): Float64Array {
  const [{ t: a, value: near }, { t: b, value: far }] = stencil;
  const [onNear, onFar] = order === 1 ? [b / a / (b - a), a / b / (a - b)] : [2 / a / (a - b), 2 / b / (b - a)];
  const result = new Float64Array(centre.length);
  for (let i = 0; i < result.length; i++) result[i] = onNear * (near[i] - centre[i]) + onFar * (far[i] - centre[i]);
  return result;
}

/** The point of one Jacobian, with the error of its values: one number for each, or the norm of them all. */
interface Centre {
  readonly x: Float64Array;
  readonly values: Float64Array;
  readonly noise: Float64Array;
}

/** Differences that learn their steps, and the noise, from one Jacobian to the next. One object serves one function. */
export class JacobianDifferences<Ask> {
  /** The central step of each variable, or 0 while it is unknown. */
  #steps = new Float64Array(0);
  /** The size of each column, which tells what the rounding of its variable does to the values. */
  #sizes: Float64Array[] = [];
  #noise = 0;
  /** The norm of the values when the noise was last looked for; 0 before that. */
  #listened = 0;
  #central = true;

  constructor(
    private readonly sampler: Sampler<Ask, Float64Array>,
    private readonly options: JacobianOptions = {},
  ) {}

  /** The relative error of the values. */
  get noise(): number {
    return Number.EPSILON + this.#noise;
  }

  /** The relative error of the last Jacobian. */
  get accuracy(): number {
    return this.noise ** (this.#central ? 2 / 3 : 1 / 2);
  }

  /** The step of a central difference in each variable, as the last Jacobian left it. */
  get steps(): Float64Array {
    return this.#steps;
  }

  /** The columns of the Jacobian at `x`, where the function has `values`. A column that cannot be had is NaN. */
  *jacobian(x: Float64Array, values: Float64Array, central = true): Work<Ask, Float64Array[]> {
    const first = this.#steps.length === 0;
    const size = norm(values);
    if (!(size < Infinity)) return Array.from(x, () => values.map(() => Number.NaN));
    if (first) this.#steps = new Float64Array(x.length);
    yield* this.#listen(x, values, size);
    const noise = this.options.separateRows ? values.map(Math.abs) : Float64Array.of(size);
    for (let i = 0; i < noise.length; i++) {
      const rounded = this.#sizes.reduce((sum, sizes, j) => sum + (sizes[i] * Math.abs(x[j]) || 0), 0);
      noise[i] = this.noise * noise[i] + Number.EPSILON * rounded;
    }
    this.#central = central || first;
    const centre = { x, values, noise };
    const columns = yield* this.sampler.together(x.length, (j) => this.#column(centre, j, this.#central));
    this.#sizes = columns.map((column) => this.#measure(column));
    return columns;
  }

  /** The Jacobian of another function, by the steps of the last Jacobian. It suits this function's own derivatives. */
  *alike(sampler: Sampler<Ask, Float64Array>, x: Float64Array, values: Float64Array): Work<Ask, Float64Array[]> {
    const { box } = this.options;
    const steps = this.#steps;
    return yield* sampler.together(x.length, function* (pivot) {
      const line = new Line(sampler, x, { pivot }, box);
      const stencil = yield* line.complete(yield* line.near(steps[pivot]));
      return stencil ? derivativeOf(1, stencil, values) : values.map(() => (line.isConfined ? 0 : Number.NaN));
    });
  }

  #sizeOf(x: Float64Array, j: number): number {
    const size = Math.max(Math.abs(x[j]), this.options.scale?.[j] ?? 0);
    return size > VANISHING ? size : 1;
  }

  /** A sum of the values with random signs errs by the norm of their errors, so one number tells the noise in all. */
  *#listen(x: Float64Array, values: Float64Array, size: number): Work<Ask, void> {
    const outdated = this.#noise > 0 && Math.abs(Math.log(size / this.#listened)) > Math.log(RECHECK);
    if (size === 0 || !(this.#listened === 0 || outdated)) return;
    const { sampler } = this;
    const signs = fillRandom(new Float64Array(values.length)).map(Math.sign);
    function* at(point: Float64Array): Work<Ask, number> {
      const near = yield* sampler.at(point);
      return size + dot(signs, addScaled(near, -1, values, new Float64Array(near.length)));
    }
    const noise = new Noise({ point: { f: size } });
    const listener = new NoiseListener({ at, together: sampler.together.bind(sampler) }, noise, this.options.box);
    yield* listener.attend(x, size, (j) => this.#sizeOf(x, j));
    this.#noise = noise.deviationAt(size) / size;
    this.#listened = size;
  }

  /** A vector of the values' shape, in the shape of their noise. */
  #measure(vector: Float64Array): Float64Array {
    return this.options.separateRows ? vector.map(Math.abs) : Float64Array.of(norm(vector));
  }

  /** What a step shows. Among separate rows, the one that bends most counts, and of the others the one that changes least. */
  #read({ values, noise }: Centre, stencil: Stencil<Float64Array>, slopes: Float64Array): Reading {
    const step = lengthOf(stencil);
    const [changes, bends] = [this.#measure(slopes), this.#measure(derivativeOf(2, stencil, values))];
    const rows = Array.from(noise, (error, i) => {
      const [change, bend] = [changes[i] * step, bends[i] * step * step];
      const unit = Math.max(error, Number.EPSILON * (change + bend), 1e-300);
      return { change: change / unit, bend: bend / unit };
    }).filter(({ change, bend }) => change + bend > 0);
    const bent = rows.filter(({ bend }) => bend > VISIBLE).sort((a, b) => b.bend - a.bend);
    return bent[0] ?? rows.sort((a, b) => a.change - b.change)[0] ?? { change: 0, bend: 0 };
  }

  *#column(centre: Centre, j: number, central: boolean): Work<Ask, Float64Array> {
    const { x, values } = centre;
    const line = new Line(this.sampler, x, { pivot: j }, this.options.box);
    const known = this.#steps[j];
    const forward = !central && known > 0 && (yield* this.#forward(centre, line, known));
    if (forward) return forward;

    const bend = this.noise ** (-1 / 3);
    const size = Math.max(this.#sizeOf(x, j), known);
    const aim: Aim = {
      least: Math.max(bend / LATITUDE.below, VISIBLE),
      bend,
      most: bend * LATITUDE.above,
      change: bend * bend,
      ceiling: FIRST_CEILING * Math.max(size, 1),
      tries: FIRST_TRIES,
    };
    let first = yield* line.complete(yield* line.near(known || Math.min(1 / bend, CEILING) * size));
    if (first && !known) first = yield* shortened(line, first);
    if (!first) return values.map(() => (line.isConfined ? 0 : Number.NaN));
    const seen = new Map<Stencil<Float64Array>, { slopes: Float64Array; reading: Reading }>();
    const stencil = yield* settle(line, first, aim, (each) => {
      const slopes = derivativeOf(1, each, values);
      const reading = this.#read(centre, each, slopes);
      seen.set(each, { slopes, reading });
      return reading;
    });
    const { slopes, reading } = seen.get(stencil) as { slopes: Float64Array; reading: Reading };
    this.#steps[j] = lengthOf(stencil) * (reading.change > VISIBLE ? correction(reading, aim) : 1);
    return slopes;
  }

  /** A forward difference, unless the function has changed so much that its step is no longer right. */
  *#forward(
    { values, noise }: Centre,
    line: Line<Ask, Float64Array>,
    step: number,
  ): Work<Ask, Float64Array | undefined> {
    const near = yield* line.near(step * this.noise ** (1 / 6));
    if (!near) return;
    const slopes = addScaled(near.value, -1, values, new Float64Array(values.length));
    scaled(1 / near.t, slopes, slopes);
    const expected = this.noise ** (-1 / 2);
    const ratios = this.#measure(slopes).map((slope, i) => (slope * Math.abs(near.t)) / noise[i] / expected || 0);
    const before = this.#sizes[line.direction.pivot];
    const suits = (ratio: number, i: number): boolean =>
      ratio === 0 ? before[i] === 0 : ratio > 1 / FORWARD_LATITUDE && ratio < FORWARD_LATITUDE;
    return ratios.every(suits) ? slopes : undefined;
  }
}
