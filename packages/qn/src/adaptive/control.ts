import {
  type Control,
  type ControlState,
  firstRadius,
  type Judgement,
  type Regularizer,
  type Run,
  reductionRatio,
  type Trial,
  trustRegion,
} from "@arcopt/core";

/**
 * A trust region for quasi-Newton models. Their error is of second order in the step, so it interpolates `f` by
 * parabolas, both to cut a rejected step and to stretch an accepted one before its gradient is asked for.
 */
export function secantControl(): Control {
  return { name: "trust-region", start: (run) => new SecantControlState(run) };
}

/** A poor ratio on the first step, whose length is a guess, often means a jump onto a plateau. */
const ACCEPT_FIRST = 0.1;
const ACCEPT = 1e-4;
const STRETCHES = 3;

class SecantControlState implements ControlState {
  weight = Number.NaN;
  #moved = false;
  #stretches = 0;

  constructor(private readonly run: Pick<Run, "point" | "scale" | "noise">) {}

  propose(): Regularizer {
    this.weight ||= firstRadius(this.run.point.x, this.run.scale);
    return trustRegion(this.weight);
  }

  /** Where the parabola through the trial has its minimum, as a multiple of the step. */
  #vertex({ f, slope }: Trial): number {
    const bend = f - this.run.point.f - slope;
    return bend <= 0 ? Infinity : -slope / (2 * bend);
  }

  judge(trial: Trial): Judgement {
    const { f, reduction, norm: length } = trial;
    const { point, noise } = this.run;
    const rho = reductionRatio(point.f, f, reduction, noise);
    const accepted = rho >= (this.#moved ? ACCEPT : ACCEPT_FIRST);
    this.#moved ||= accepted;
    this.#stretches = reduction > 100 * noise ? STRETCHES : 0;
    if (!accepted) {
      const fraction = Math.min(Math.max(this.#vertex(trial) || 0, 0.1), 0.5);
      this.weight = Math.max(fraction * Math.min(length || Infinity, this.weight), 1e-150);
    } else if (rho > 0.25) this.weight = Math.max((rho > 0.75 ? 3 : 2) * length, this.weight);
    else this.weight = 0.7 * length || this.weight;
    return { rho, predictedReduction: reduction, decision: accepted ? "accept" : "reject" };
  }

  extend(trial: Trial): number | undefined {
    this.weight = this.#stretches < STRETCHES ? Math.max(this.weight, trial.norm) : this.weight;
    const vertex = this.#vertex(trial);
    return this.#stretches-- > 0 && vertex > 2 ? Math.min(vertex, 4) : undefined;
  }

  reset(): void {
    this.weight = Number.NaN;
  }
}
