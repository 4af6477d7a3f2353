import { maxDistance } from "../algebra/vector.js";
import type { DomainState } from "../step/domain.js";
import { isNoWorse, type Point, pointAt } from "./point.js";
import type { Sizes } from "./sizes.js";

/** Where a run stands. */
export interface Position {
  /** The current point. */
  point: Point;
  /** Room for the next trial. Just after `accept`, it holds the point before. */
  trial: Point;
  /** Changes whenever `point` does. */
  version: number;
}

/** The current point, the trial, and how the last step changed them. */
export class Iterate implements Position {
  point: Point;
  trial: Point;
  version = 0;
  iteration = 0;
  gradientNorm = Number.NaN;
  objectiveChange = Infinity;
  parameterChange = Infinity;
  /** The best point accepted, while the current one is worse. */
  #best?: Point & { gradientNorm: number };

  constructor(
    x0: Float64Array,
    private readonly domain: DomainState,
    private readonly sizes: Sizes,
  ) {
    domain.typical?.(x0, sizes.typical);
    this.point = pointAt(x0);
    this.trial = pointAt(x0.slice());
  }

  /** The length of the step between the current point and the trial, relative to the variables' sizes. */
  get trialDistance(): number {
    return this.sizes.relativeDistance(this.point.x, this.trial.x);
  }

  /** To be called when the current point or its gradient has changed. */
  changed(): void {
    this.gradientNorm = this.domain.stationarity(this.point);
    this.version++;
  }

  /** Makes the trial the current point. */
  accept(): void {
    const { point, trial, gradientNorm } = this;
    if (isNoWorse(trial, this.#best ?? point)) this.#best = undefined;
    else this.#best ??= { ...point, x: point.x.slice(), gradient: point.gradient.slice(), gradientNorm };
    this.objectiveChange = Math.abs(trial.f - point.f);
    this.parameterChange = maxDistance(trial.x, point.x);
    this.point = trial;
    this.trial = point;
    this.domain.typical?.(trial.x, this.sizes.typical);
    this.changed();
  }

  /** Goes back to the best point accepted. */
  rewind(): void {
    if (!this.#best) return;
    this.point = this.#best;
    this.gradientNorm = this.#best.gradientNorm;
    this.version++;
  }
}
