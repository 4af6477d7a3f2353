import { cubic } from "../regularizers.js";
import type { Run } from "../run.js";
import type { Control, ControlState, Judgement, Trial } from "../seams.js";
import { checkOptions, is } from "../validate.js";
import { norm } from "../vector.js";
import { reductionRatio } from "./ratio.js";

export interface AdaptiveControlOptions {
  /** The longest first step, in units of `scale`. By default it follows the size of `x0`. */
  firstStep?: number;
  /** Whether to try a longer step when `f` falls by more than predicted. Default `true`. */
  stretch?: boolean;
}

const ACCEPT = 1e-4;

/**
 * The default control. It fits σ to the error that the quadratic model made on the last step, and bounds the next
 * step's length by interpolation. No constant in it has the units of `f`.
 */
export function adaptiveControl(options: AdaptiveControlOptions = {}): Control {
  checkOptions("adaptiveControl", options, { firstStep: is.positive, stretch: is.boolean });
  return { name: "cubic", start: (run) => new AdaptiveState(run, options) };
}

class AdaptiveState implements ControlState {
  weight = 0;
  #radius?: number;
  #stretches = 0;

  constructor(
    private readonly run: Run,
    private readonly options: AdaptiveControlOptions,
  ) {}

  #firstRadius(): number {
    const { point, scale } = this.run;
    return this.options.firstStep ?? Math.max(1, norm(scale ? point.x.map((x, i) => x / scale[i]) : point.x));
  }

  propose() {
    this.#radius ??= this.#firstRadius();
    return cubic(this.weight, this.#radius);
  }

  judge({ f, reduction, slope, norm: length, lambda }: Trial): Judgement {
    const { point, noise } = this.run;
    const rho = reductionRatio(point.f, f, reduction, noise);
    const error = f - point.f + reduction;
    const fitted = Math.abs(error) > noise && length > 0 ? (3 * error) / length / length / length : 0;
    const radius = this.#radius ?? length;
    this.#stretches = 0;
    if (rho >= ACCEPT) {
      this.weight = Math.min(Math.max(fitted, 0), 1e300) * 0.3;
      const growth = rho > 0.75 ? (Math.abs(rho - 1) < 0.01 ? 10 : 3) : rho > 0.25 ? 1.5 : 0.7;
      this.#radius = rho > 0.25 && lambda === 0 ? Math.max(growth * length, radius) : growth * length || radius;
      if (this.options.stretch !== false && rho > 1.1 && reduction > 100 * noise) this.#stretches = 4;
    } else {
      // The minimum along the step of the quadratic model plus the fitted cubic term.
      const bend = -2 * (reduction + slope);
      const fraction = (-bend + Math.sqrt(bend * bend - 12 * error * slope)) / (6 * error);
      this.#radius = Math.max(Math.min(length, radius) * (fraction > 0.1 ? Math.min(fraction, 0.5) : 0.1), 1e-150);
    }
    return { rho, predictedReduction: reduction, decision: rho >= ACCEPT ? "accept" : "reject" };
  }

  stretch({ norm: length }: Trial): number | undefined {
    if (this.#stretches-- <= 0) return;
    this.#radius = Math.max(this.#radius ?? 0, length);
    return 2;
  }

  reset(): void {
    this.weight = 0;
    this.#radius = undefined;
  }
}
