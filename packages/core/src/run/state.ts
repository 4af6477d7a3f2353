import type { LinAlg } from "../algebra/linalg.js";
import { Budget } from "../evaluation/budget.js";
import { Calls } from "../evaluation/calls.js";
import { Evaluator } from "../evaluation/evaluator.js";
import { Noise } from "../evaluation/noise.js";
import type { Task } from "../evaluation/task.js";
import { Trials } from "../evaluation/trials.js";
import type { Diagnostics } from "../result/result.js";
import type { DomainState } from "../step/domain.js";
import { Iterate } from "./iterate.js";
import type { Homes, Part, Run, Strategy } from "./parts.js";
import type { Point } from "./point.js";
import type { Settings } from "./settings.js";
import { Sizes } from "./sizes.js";

/** Builds the homes of one run. The rest of this class only leads the members of `Run` to them. */
export class RunState implements Run {
  readonly n: number;
  readonly sign: number;
  readonly linalg: LinAlg;
  readonly scale?: Float64Array;
  readonly evaluator: Evaluator;
  readonly domain: DomainState;
  readonly diagnostics: Diagnostics;
  readonly homes: Homes;
  strategy: Strategy;
  readonly #states = new Map<Part<unknown>, unknown>();

  constructor(settings: Settings) {
    const { x0, sign, scale, strategy } = settings;
    const budget = new Budget(settings);
    this.n = x0.length;
    this.sign = sign;
    this.linalg = settings.linalg;
    this.scale = scale;
    this.strategy = strategy;
    this.diagnostics = { method: settings.methodName, strategy: strategy.name, switches: [], counters: {} };
    this.domain = this.use(settings.domain);
    this.domain.enter?.(x0);
    const sizes = new Sizes(x0, scale);
    const iterate = new Iterate(x0, this.domain, sizes);
    const calls = new Calls(this.n, sign, budget);
    const noise = new Noise(iterate, settings.noise);
    this.evaluator = new Evaluator(calls, settings.offers, iterate, { sizes, noise }, this.domain.box);
    this.homes = { iterate, sizes, budget, calls, noise, trials: new Trials(iterate, this.evaluator) };
  }

  use<State>(part: Part<State>): State {
    if (!this.#states.has(part)) this.#states.set(part, part.start(this));
    return this.#states.get(part) as State;
  }

  count(name: string): void {
    this.diagnostics.counters[name] = (this.diagnostics.counters[name] ?? 0) + 1;
  }

  size(i: number, value: number): number {
    return this.homes.sizes.of(i, value);
  }

  relativeLength(step: Float64Array, floor?: number): number {
    return this.homes.sizes.relativeLength(this.point.x, step, floor);
  }

  evaluateTrial(): Task<number> {
    return this.homes.trials.evaluate();
  }

  differentiateTrial(): Task<boolean> {
    return this.homes.trials.differentiate();
  }

  accept(): void {
    this.homes.iterate.accept();
  }

  get f(): number {
    return this.sign * this.point.f;
  }

  get noise(): number {
    return this.homes.noise.level;
  }

  get point(): Point {
    return this.homes.iterate.point;
  }
  set point(value: Point) {
    this.homes.iterate.point = value;
  }

  get trial(): Point {
    return this.homes.iterate.trial;
  }
  set trial(value: Point) {
    this.homes.iterate.trial = value;
  }

  get version(): number {
    return this.homes.iterate.version;
  }
  set version(value: number) {
    this.homes.iterate.version = value;
  }

  get iteration(): number {
    return this.homes.iterate.iteration;
  }
  set iteration(value: number) {
    this.homes.iterate.iteration = value;
  }

  get gradientNorm(): number {
    return this.homes.iterate.gradientNorm;
  }
  set gradientNorm(value: number) {
    this.homes.iterate.gradientNorm = value;
  }

  get objectiveChange(): number {
    return this.homes.iterate.objectiveChange;
  }
  set objectiveChange(value: number) {
    this.homes.iterate.objectiveChange = value;
  }

  get parameterChange(): number {
    return this.homes.iterate.parameterChange;
  }
  set parameterChange(value: number) {
    this.homes.iterate.parameterChange = value;
  }

  get cancellation(): number {
    return this.homes.noise.cancellation;
  }
  set cancellation(value: number) {
    this.homes.noise.cancellation = value;
  }

  get restricted(): boolean {
    return this.homes.trials.restricted;
  }
  set restricted(value: boolean) {
    this.homes.trials.restricted = value;
  }
}
