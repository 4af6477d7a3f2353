import { allFinite } from "../algebra/vector.js";
import type { Iterate } from "../run/iterate.js";
import { notFinite } from "./calls.js";
import type { Evaluator } from "./evaluator.js";
import type { Task } from "./task.js";

/** For so many accepted steps, a callback that was not finite is taken to be near. */
const MEMORY = 20;

/** Evaluates the points of a run, and remembers where the objective was not finite. */
export class Trials {
  /** Whether `f` has been found not finite somewhere. */
  restricted = false;
  #trouble?: "f" | "gradient";
  #troubleVersion = 0;

  constructor(
    private readonly iterate: Iterate,
    private readonly evaluator: Evaluator,
  ) {}

  /** The callback that was not finite at a recent trial. */
  get trouble(): "f" | "gradient" | undefined {
    return this.iterate.version > this.#troubleVersion + MEMORY ? undefined : this.#trouble;
  }

  /** Evaluates the start. */
  *begin(): Task<void> {
    const { point } = this.iterate;
    point.f = yield* this.evaluator.value(point.x);
    if (!Number.isFinite(point.f)) throw notFinite("f", "at the start");
    yield* this.updateGradient();
  }

  /** Evaluates the gradient at the current point afresh. */
  *updateGradient(): Task<void> {
    const { point, trial } = this.iterate;
    if (!(yield* this.evaluator.gradient(point.x, trial.gradient, point.f))) throw notFinite("gradient");
    point.gradient.set(trial.gradient);
    this.iterate.changed();
  }

  /** Evaluates `f` at the trial. */
  *evaluate(): Task<number> {
    const { trial } = this.iterate;
    trial.f = allFinite(trial.x) ? yield* this.evaluator.value(trial.x) : Number.NaN;
    if (!Number.isFinite(trial.f)) {
      this.restricted = true;
      this.#note("f");
    }
    return trial.f;
  }

  /** Evaluates the gradient at the trial, whose value is known, and says whether it is finite. */
  *differentiate(): Task<boolean> {
    const { x, f, gradient } = this.iterate.trial;
    if (yield* this.evaluator.gradient(x, gradient, f)) return true;
    this.#note("gradient");
    return false;
  }

  #note(callback: "f" | "gradient"): void {
    this.#trouble = callback;
    this.#troubleVersion = this.iterate.version;
  }
}
