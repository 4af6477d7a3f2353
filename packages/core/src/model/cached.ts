import type { ControlState } from "../acceptance/seam.js";
import type { Task } from "../evaluation/task.js";
import type { Curvature, Run, Subsolver } from "../run/parts.js";
import type { Point } from "../run/point.js";
import type { Stepper } from "../step/domain.js";
import type { Prepared, SubsolverState } from "../step/seam.js";
import type { LocalModel } from "../step/strategy.js";
import type { Model, Subproblem } from "./model.js";
import type { CurvatureState } from "./seam.js";

/** Keeps the model and the subsolver's work for as long as the point and the model stay the same. */
export class CachedModel implements LocalModel {
  readonly curvature: CurvatureState;
  readonly #subsolver: SubsolverState;
  #version = -1;
  #model?: Model;
  #stepper?: Stepper;
  #prepared?: Prepared;

  constructor(
    private readonly run: Run,
    curvature: Curvature,
    subsolver: Subsolver,
  ) {
    this.curvature = run.use(curvature);
    this.#subsolver = run.use(subsolver);
  }

  get accuracy(): number | undefined {
    return this.curvature.accuracy;
  }

  /** To be called when the curvature has changed its model. */
  forget(): void {
    this.#version = -1;
  }

  /** Shows a trial to a curvature that learns. */
  *learn(from: Point, to: Point, outcome: { accepted: boolean; rho: number }): Task<void> {
    if (this.curvature.learn && (yield* this.curvature.learn(from, to, outcome))) this.forget();
  }

  /** Asks a curvature that learns for a model made afresh. */
  refresh(): void {
    if (!this.curvature.refresh) return;
    this.curvature.refresh();
    this.forget();
  }

  *model(): Task<Model> {
    const { run } = this;
    if (!this.#model || this.#version !== run.version) {
      this.#stepper = undefined;
      this.#model = yield* this.curvature.model(run.point);
      this.#version = run.version;
    }
    return this.#model;
  }

  prepare(subproblem: Subproblem): Prepared {
    this.#stepper = undefined;
    this.#prepared = this.#subsolver.prepare(subproblem);
    return this.#prepared;
  }

  /** The domain's stepper at the current point. */
  *stepper(control?: ControlState): Task<Stepper> {
    const { run } = this;
    const model = yield* this.model();
    if (this.#stepper) return this.#stepper;
    const subsolver: SubsolverState = {
      prepare: (subproblem) => (this.#prepared = this.#subsolver.prepare(subproblem)),
    };
    const scale = this.accuracy === undefined ? undefined : control?.inspect?.(model);
    this.#stepper = run.domain.restrict(run.point, model, subsolver, scale ?? run.scale ?? this.curvature.units);
    return this.#stepper;
  }

  *leastEigenvalue(current: boolean): Task<number> {
    // Only a dense or sparse model of the true Hessian outlasts the move to the next point.
    const lasting = this.accuracy !== undefined && (this.#model?.dense ?? this.#model?.sparse);
    if (!current && lasting && this.#prepared) return (yield* this.#prepared.lowest()).value;
    const face = this.run.domain.faces(this.run.point, yield* this.model(), this.run.scale).at(-1);
    return face ? (yield* this.prepare(face).lowest()).value : Infinity;
  }
}
