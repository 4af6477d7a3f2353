// Decides when to measure the noise in `f`. A smooth function pays one call for this, at the start.

import type { Box } from "../../step/domain.js";
import type { Noise } from "../noise.js";
import type { Sampler, Work } from "./line.js";
import { type Ladder, RUNG, rayFrom, roughness, scatter } from "./roughness.js";

/** The first probe moves each variable by this share of its size. A smooth `f` changes, but only in its last digits. */
const PROBE = 1e-11;
const LAST_DIGITS = 1e-8;
/** The smallest move that a variable can make, as a share of the first probe. */
const SMALLEST = 1e-4;
/** From the first probe, this many rungs reach a hundredth of each variable's size. */
const RUNGS_AT_START = 8;
/** Random noise is checked again when `|f|` has changed by this factor. */
const RECHECK = 50;
/** How many more values measure random noise: to steer by, and to end a run by. */
const [ROUGHLY, CLOSELY] = [2, 6];

export class NoiseListener<Ask> {
  /** Whether `f` gives different values at the same point. */
  #random = false;
  /** `|f|` at the last check; 0 before the first. */
  #checked = 0;

  constructor(
    private readonly sampler: Sampler<Ask, number>,
    private readonly noise: Noise,
    private readonly box?: Box,
  ) {}

  /** To be called before each gradient. `sizeOf` gives the rough size of a variable. */
  *attend(x: Float64Array, f: number, sizeOf: (i: number) => number): Work<Ask, void> {
    const size = Math.abs(f);
    // A relative error does not show in a value of zero.
    if (this.noise.stated !== undefined || size === 0) return;
    if (this.#checked === 0) yield* this.#probe(x, f, sizeOf);
    else if (this.#random && Math.abs(Math.log(size / this.#checked)) > Math.log(RECHECK)) yield* this.#recheck(x, f);
    else return;
    this.#checked = size;
  }

  *#probe(x: Float64Array, f: number, sizeOf: (i: number) => number): Work<Ask, void> {
    const { sampler, noise } = this;
    const steps = x.map((_, i) => PROBE * sizeOf(i));
    const ray = rayFrom(x, steps, this.box);
    const probed = yield* sampler.at(ray(1));
    if (probed !== f) {
      const jump = Math.abs(probed - f);
      if (!(jump > LAST_DIGITS * Math.abs(f))) return;
      const again = yield* sampler.at(x.slice());
      this.#random = again !== f;
      if (this.#random) return noise.record(f, yield* scatter(sampler, x, [f, again], ROUGHLY));
      // A function that is merely steep is quiet on a smaller scale. A variable at zero has no smallest one.
      const nearest = rayFrom(
        x,
        x.map((value, i) => SMALLEST * steps[i] * (value === 0 ? PROBE : 1)),
        this.box,
      );
      if (!(Math.abs((yield* sampler.at(nearest(1))) - f) > Math.sqrt(SMALLEST) * jump)) return;
    }
    const known = Number.EPSILON * Math.abs(f);
    noise.record(
      f,
      yield* roughness(sampler, ray, { f, known, most: Infinity, rungs: RUNGS_AT_START, thorough: false }),
    );
  }

  /** One more value tells whether the noise has followed `f` as expected. */
  *#recheck(x: Float64Array, f: number): Work<Ask, void> {
    const again = yield* this.sampler.at(x.slice());
    const ratio = Math.abs(again - f) / this.noise.deviationAt(f);
    if (ratio > 5 || ratio < 0.05) this.noise.record(f, yield* scatter(this.sampler, x, [f, again], ROUGHLY + 1));
  }

  /**
   * Measures the noise with care, after differences have failed. `steps` are theirs, and `known` is the noise that they
   * allowed for. Says whether it is much larger.
   */
  *measure(
    x: Float64Array,
    f: number,
    steps: Float64Array,
    ladder: Pick<Ladder, "known" | "rungs" | "most">,
  ): Work<Ask, boolean> {
    const { sampler, noise } = this;
    const { known, rungs } = ladder;
    if (noise.stated !== undefined) return false;
    const again = yield* sampler.at(x.slice());
    this.#random ||= Math.abs(again - f) > known;
    // Noise that was found before shows well below the steps that allow for it.
    const below = steps.map((step) => step / RUNG);
    const deviation = this.#random
      ? yield* scatter(sampler, x, [f, again], CLOSELY)
      : yield* roughness(sampler, rayFrom(x, below, this.box), { ...ladder, f, rungs: rungs + 1, thorough: true });
    if (deviation > 0) noise.record(f, deviation);
    return deviation > 3 * known;
  }
}
