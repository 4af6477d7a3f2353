// L-BFGS with a search along the projected path. It needs no model of the bounds and no small matrices, so an
// iteration is little more than two passes over each stored vector.
import {
  checkOptions,
  type Run,
  reductionRatio,
  type StepRecord,
  type Strategy,
  type StrategyState,
  type Task,
} from "@arcopt/core";
import { type LimitedMemoryOptions, MEMORY, memoryRule } from "./curvatures.js";
import { Direction } from "./direction.js";

const SEARCH = {
  /** The least ratio of a first step. Its length is a guess, and a poor ratio often means a jump onto a plateau. */
  acceptFirst: 0.1,
  /** The least ratio of any later step. */
  accept: 1e-4,
  /** After a rejection, the next step is between these fractions of the last. */
  leastCut: 0.1,
  mostCut: 0.5,
  /** A step is stretched if the minimum along it seems this many times as far. Less would not repay the call of `f`. */
  stretchFrom: 2,
  /** A parabola is not trusted further than this, nor more often than this in a row. */
  mostStretch: 4,
  stretches: 6,
  /** The parabola is trusted only if the predicted reduction is this many times the noise in `f`. */
  aboveNoise: 100,
} as const;

/**
 * Limited-memory BFGS with a line search that uses values of `f` alone, and asks for one gradient a step. Many bounds
 * can become active or free in one step. It cannot keep linear equalities; use `lbfgs()` for those.
 */
export function limitedMemorySearch(options: Pick<LimitedMemoryOptions, "memory"> = {}): Strategy {
  const { memory = MEMORY } = checkOptions("limitedMemorySearch", options, { memory: memoryRule });
  return {
    name: "lbfgs",
    start(run) {
      if (!run.domain.separable)
        throw new TypeError("limitedMemorySearch() works within bounds only. Use the curvature lbfgs() instead.");
      return new SearchState(run, new Direction(run, memory));
    },
  };
}

/** A point on the projected path. */
interface Sample {
  /** The multiple of the direction that leads to it. */
  readonly length: number;
  readonly f: number;
  /** The gradient's product with the step, as the bounds have cut it. */
  readonly slope: number;
  readonly norm: number;
  /** Where the parabola through it has its minimum, as a multiple of the step. */
  readonly vertex: number;
}

class SearchState implements StrategyState {
  readonly #step: Float64Array;
  /** The version of the point at which the direction was aimed. */
  #aimed = -1;
  #length = 1;
  #moved = false;

  constructor(
    private readonly run: Run,
    private readonly direction: Direction,
  ) {
    this.#step = direction.history.store.allocate();
  }

  /** Tries one length. After a rejection, the next iteration tries a shorter one in the same direction. */
  *iterate(): Task<StepRecord> {
    const { run, direction } = this;
    if (this.#aimed !== run.version) {
      direction.aim();
      [this.#aimed, this.#length] = [run.version, 1];
    }
    let sample = yield* this.#sample(this.#length);
    const predictedReduction = -sample.slope * (1 - sample.length / 2);
    const rho = reductionRatio(run.point.f, sample.f, predictedReduction, run.noise);
    let accepted = sample.slope < 0 && rho >= (this.#moved ? SEARCH.accept : SEARCH.acceptFirst);
    if (accepted && predictedReduction > SEARCH.aboveNoise * run.noise) sample = yield* this.#stretch(sample);
    accepted &&= yield* run.differentiateTrial();
    if (accepted) {
      this.#moved = true;
      direction.learn(run.point, run.trial, sample.length);
      run.accept();
    } else this.#length *= sample.vertex > SEARCH.leastCut ? Math.min(sample.vertex, SEARCH.mostCut) : SEARCH.leastCut;
    const stepNorm = sample.norm;
    return { kind: "line-search", accepted, rho, predictedReduction, stepNorm, lambda: 0, weight: Number.NaN };
  }

  *#sample(length: number): Task<Sample> {
    const { run, direction } = this;
    const { point, trial, scale } = run;
    const { store } = direction.history;
    const step = this.#step;
    run.domain.move(point.x, direction.vector, length, trial.x);
    const f = yield* run.evaluateTrial();
    const slope = store.combine([trial.x, point.x], [1, -1], step, point.gradient);
    for (let i = 0; scale && i < step.length; i++) step[i] /= scale[i];
    const bend = f - point.f - slope;
    return {
      length,
      f,
      slope,
      norm: direction.history.lengthOf(step),
      vertex: bend <= 0 ? Infinity : -slope / (2 * bend),
    };
  }

  /** Goes further for as long as `f` falls and its parabola points well beyond the step. */
  *#stretch(sample: Sample): Task<Sample> {
    const { run } = this;
    let best = sample;
    for (let k = 0; k < SEARCH.stretches && best.vertex > SEARCH.stretchFrom; k++) {
      const next = yield* this.#sample(best.length * Math.min(best.vertex, SEARCH.mostStretch));
      if (!(next.f < best.f)) {
        run.domain.move(run.point.x, this.direction.vector, best.length, run.trial.x);
        run.trial.f = best.f;
        break;
      }
      best = next;
    }
    return best;
  }

  refresh(): void {
    this.direction.forget();
    this.#aimed = -1;
  }
}
