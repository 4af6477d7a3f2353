// The gradient by differences of `f`. They stay inside the box, and turn around where `f` is not finite.

import type { Sizes } from "../run/sizes.js";
import type { Box } from "../step/domain.js";
import type { Calls } from "./calls.js";
import type { Task } from "./task.js";

/** The value of variable `i` at most `h` from `value`, on the side of `h` if there is room for it or more room. */
export function neighbourIn(box: Box | undefined, i: number, value: number, h: number): number {
  if (!box) return value + h;
  const ahead = Math.min(Math.max(value + h, box.lower[i]), box.upper[i]);
  const behind = Math.min(Math.max(value - h, box.lower[i]), box.upper[i]);
  return ahead === value + h || Math.abs(ahead - value) >= Math.abs(behind - value) ? ahead : behind;
}

export class GradientDifferences {
  /** 1 (forward), 2 (central) or 4, for as many calls a variable. */
  order = 1;

  constructor(
    private readonly calls: Calls,
    private readonly sizes: Sizes,
    private readonly box?: Box,
  ) {}

  /** The relative error of the gradient. */
  get accuracy(): number {
    return Number.EPSILON ** (this.order > 1 ? 2 / 3 : 1 / 2);
  }

  /** Goes over to more accurate differences, and says whether there were any. */
  refine(): boolean {
    if (this.order === 4) return false;
    this.order *= 2;
    return true;
  }

  *gradient(x: Float64Array, f: number, out: Float64Array): Task<void> {
    if (!Number.isFinite(f)) {
      out.fill(Number.NaN);
      return;
    }
    const { order } = this;
    const relative = Number.EPSILON ** (order > 1 ? 1 / 3 : 1 / 2);
    for (let i = 0; i < x.length; i++) {
      let h = relative * this.sizes.of(i, x[i]);
      let [slope, rise] = yield* this.#partial(x, f, i, h);
      // A difference that drowns in rounding would pass for a zero slope, so the step grows until it shows.
      const longest = 0.01 * Math.max(Math.abs(x[i]), this.sizes.scale?.[i] ?? 1);
      while (rise <= 1e3 * Number.EPSILON * Math.abs(f) && h < longest && (order > 1 || h < relative)) {
        h = Math.min((order > 1 ? 4 : 30) * h, longest);
        [slope, rise] = yield* this.#partial(x, f, i, h);
      }
      // Next to the edge of the objective's domain, only a shorter step stays inside.
      for (let k = 0; !Number.isFinite(slope) && k < 4; k++) {
        h /= 100;
        [slope] = yield* this.#partial(x, f, i, h);
      }
      // Richardson's extrapolation removes the error that is proportional to h².
      if (order > 2) slope += (4 / 3) * ((yield* this.#partial(x, f, i, h / 2))[0] - slope) || 0;
      out[i] = slope;
    }
  }

  /** The slope along variable `i`, and the largest change of `f` that it rests on. */
  *#partial(x: Float64Array, f: number, i: number, h: number): Task<[number, number]> {
    const origin = x[i];
    let near = neighbourIn(this.box, i, origin, h);
    if (near === origin) return [0, Infinity];
    let rise = (yield* this.calls.value(x, i, near)) - f;
    let far = neighbourIn(this.box, i, origin, origin - near);
    if (!Number.isFinite(rise) && far !== near) {
      near = far;
      rise = (yield* this.calls.value(x, i, near)) - f;
    }
    const slope = rise / (near - origin);
    if (this.order === 1) return [slope, Math.abs(rise)];
    // A parabola through three points: central where possible, else on one side.
    let farRise = (far - origin) * (near - origin) < 0 ? (yield* this.calls.value(x, i, far)) - f : Number.NaN;
    if (!Number.isFinite(farRise)) {
      far = (origin + near) / 2;
      if (far === origin || far === near) return [slope, Infinity];
      farRise = (yield* this.calls.value(x, i, far)) - f;
    }
    const [a, b] = [near - origin, far - origin];
    return [(slope * b - (farRise / b) * a) / (b - a), Math.max(Math.abs(rise), Math.abs(farRise))];
  }
}
