import { Evaluator, notFinite } from "./evaluator.js";
import type { LinAlg } from "./linalg.js";
import type { Settings } from "./options.js";
import type { Diagnostics } from "./result.js";
import type { DomainState, Part, Strategy } from "./seams.js";
import type { Progress, Verdict } from "./stopping.js";
import type { Task } from "./task.js";
import { allFinite, maxDistance } from "./vector.js";

/** `f` and `gradient` are those of the function that is minimized: for `maximize`, the negative of the caller's. */
export interface Point {
  readonly x: Float64Array;
  f: number;
  readonly gradient: Float64Array;
}

function pointAt(x: Float64Array): Point {
  return { x, f: Number.NaN, gradient: new Float64Array(x.length).fill(Number.NaN) };
}

/** The state of one run, shared by its parts. */
export class Run implements Progress {
  readonly n: number;
  /** 1 to minimize, −1 to maximize. */
  readonly sign: number;
  readonly linalg: LinAlg;
  /** The caller's typical size of each variable. */
  readonly scale?: Float64Array;
  readonly evaluator: Evaluator;
  readonly domain: DomainState;
  readonly diagnostics: Diagnostics;
  /** The strategy in use. */
  strategy: Strategy;
  /** The current point. */
  point: Point;
  /** Room for the next trial. Just after `accept`, it holds the point before. */
  trial: Point;
  /** Changes whenever `point` does. */
  version = 0;
  iteration = 0;
  gradientNorm = Number.NaN;
  objectiveChange = Infinity;
  parameterChange = Infinity;
  /** Rounding in `f` beyond its last digits, which a part may set if it knows of cancellation within `f`. */
  cancellation = 0;
  /** Whether `f` has been found not finite somewhere. */
  restricted = false;
  /** @internal The callback that was not finite at a recent trial. */
  trouble?: "f" | "gradient";

  readonly #settings: Settings;
  readonly #deadline: number;
  readonly #typical: Float64Array;
  readonly #states = new Map<Part<unknown>, unknown>();
  #troubleVersion = 0;
  /** The lowest point, while the current one is above it by rounding. */
  #lowest?: Point & { gradientNorm: number };

  /** @internal */
  constructor(settings: Settings) {
    const { x0, scale, timeLimit } = settings;
    this.#settings = settings;
    this.#deadline = timeLimit < Infinity ? performance.now() + 1000 * timeLimit : Infinity;
    this.n = x0.length;
    this.sign = settings.sign;
    this.linalg = settings.linalg;
    this.scale = scale;
    this.strategy = settings.strategy;
    this.diagnostics = { strategy: this.strategy.name, switches: [], counters: {} };
    this.evaluator = new Evaluator(this, settings.offers, settings.maxEvaluations);
    this.domain = settings.domain.start(this);
    this.domain.enter?.(x0);
    this.#typical = scale ?? x0.map((value) => (Math.abs(value) > 1e-30 ? Math.min(Math.abs(value), 1) : 1));
    this.domain.typical?.(x0, this.#typical);
    this.point = pointAt(x0);
    this.trial = pointAt(x0.slice());
  }

  /** `f` at the current point, with the caller's sign. */
  get f(): number {
    return this.sign * this.point.f;
  }

  /** The change of `f` that rounding alone can make. */
  get noise(): number {
    return 10 * Number.EPSILON * Math.abs(this.point.f) + this.cancellation;
  }

  /** The state of a part in this run. Strategies that name the same part share it. */
  use<State>(part: Part<State>): State {
    if (!this.#states.has(part)) this.#states.set(part, part.start(this));
    return this.#states.get(part) as State;
  }

  /** Adds one to a counter of the result's diagnostics. */
  count(name: string): void {
    this.diagnostics.counters[name] = (this.diagnostics.counters[name] ?? 0) + 1;
  }

  /** The size of variable `i` at `value`: at least its `scale`, or else its size at the start, up to 1. */
  size(i: number, value: number): number {
    return Math.max(Math.abs(value), this.#typical[i]);
  }

  /** The largest component of `step`, each relative to its variable's size, which without `scale` is at least `floor`. */
  relativeLength(step: Float64Array, floor = 0): number {
    const { x } = this.point;
    const least = this.scale ? 0 : floor;
    let largest = 0;
    for (let i = 0; i < x.length; i++)
      largest = Math.max(largest, Math.abs(step[i]) / Math.max(this.size(i, x[i]), least));
    return largest;
  }

  /** @internal The relative length of the step from the current point to `other`. */
  relativeDistance(other: Float64Array): number {
    const { x } = this.point;
    const typical = this.#typical;
    let largest = 0;
    for (let i = 0; i < x.length; i++) {
      const value = x[i];
      const distance = Math.abs(other[i] - value);
      // Few entries pass both tests, which spares most of the divisions.
      if (distance > largest * Math.abs(value) && distance > largest * typical[i])
        largest = distance / this.size(i, value);
    }
    return largest;
  }

  /** @internal Says why the run must end at once, if the signal or the clock say so. */
  interruption(): Verdict | undefined {
    const { signal, timeLimit } = this.#settings;
    if (signal?.aborted) return { status: "stopped", reason: "signal", message: "Stopped by the signal." };
    if (timeLimit === Infinity || performance.now() < this.#deadline) return;
    const message = `Reached timeLimit (${timeLimit} s) before converging. Raise it, or go on from x.`;
    return { status: "time-limit", reason: "time-limit", message };
  }

  /** @internal Evaluates the start. */
  *begin(): Task<void> {
    const { point } = this;
    point.f = yield* this.evaluator.value(point.x);
    if (!Number.isFinite(point.f)) throw notFinite("f", "at the start");
    yield* this.updateGradient();
  }

  /** @internal Evaluates the gradient at the current point afresh. */
  *updateGradient(): Task<void> {
    const { point, trial } = this;
    if (!(yield* this.evaluator.gradient(point.x, trial.gradient, point.f))) throw notFinite("gradient");
    point.gradient.set(trial.gradient);
    this.gradientNorm = this.domain.stationarity(point);
    this.version++;
  }

  /** Evaluates `f` at `trial.x`. */
  *evaluateTrial(): Task<number> {
    const { trial } = this;
    trial.f = allFinite(trial.x) ? yield* this.evaluator.value(trial.x) : Number.NaN;
    if (!Number.isFinite(trial.f)) {
      this.restricted = true;
      this.#noteTrouble("f");
    }
    return trial.f;
  }

  /** Evaluates the gradient at the trial, whose value is known, and says whether it is finite. */
  *differentiateTrial(): Task<boolean> {
    const { x, f, gradient } = this.trial;
    if (yield* this.evaluator.gradient(x, gradient, f)) return true;
    this.#noteTrouble("gradient");
    return false;
  }

  #noteTrouble(callback: "f" | "gradient"): void {
    this.trouble = callback;
    this.#troubleVersion = this.version;
  }

  /** Makes the trial, with its value and gradient evaluated, the current point. */
  accept(): void {
    const { point, trial, gradientNorm } = this;
    if (trial.f <= (this.#lowest ?? point).f) this.#lowest = undefined;
    else this.#lowest ??= { x: point.x.slice(), f: point.f, gradient: point.gradient.slice(), gradientNorm };
    this.objectiveChange = Math.abs(trial.f - point.f);
    this.parameterChange = maxDistance(trial.x, point.x);
    this.point = trial;
    this.trial = point;
    this.domain.typical?.(trial.x, this.#typical);
    this.gradientNorm = this.domain.stationarity(trial);
    if (++this.version > this.#troubleVersion + 20) this.trouble = undefined;
  }

  /** @internal Goes back to the lowest point accepted. */
  rewind(): void {
    if (!this.#lowest) return;
    this.point = this.#lowest;
    this.gradientNorm = this.#lowest.gradientNorm;
    this.version++;
  }
}
