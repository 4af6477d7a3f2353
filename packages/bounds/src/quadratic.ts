// Bounds turn even a quadratic into a problem of many steps, and all of them have the same Hessian.
import {
  addScaled,
  type Curvature,
  type CurvatureState,
  checkValue,
  fillRandom,
  gradientNear,
  is,
  type Model,
  neighbour,
  type Point,
  type Run,
  type Task,
} from "@arcopt/core";
import { Scratch } from "./region.js";

/** A component of the gradient may miss its prediction by this share of its terms, which is a little above rounding. */
const ROUNDING = 1e-12;
/** The random step, relative to each variable's size. A change of the Hessian in its ninth digit then shows. */
const STEP = 1e-3;

/**
 * The same exact curvature, except that within bounds it keeps its matrix for as long as `f` proves to be quadratic.
 * Each point then costs one more gradient in place of a Hessian.
 */
export function keptIfQuadratic(curvature: Curvature): Curvature {
  checkValue("keptIfQuadratic: curvature", curvature, is.part());
  return {
    ...curvature,
    start(run) {
      const state = run.use(curvature);
      const suits = run.domain.box && run.domain.separable && run.evaluator.offers.gradient && !state.learn;
      return suits ? new KeptState(run, state) : state;
    },
  };
}

class KeptState implements CurvatureState {
  /** The matrix, and the last point at which it held. */
  #kept?: { model: Model; diagonal: Float64Array; x: Float64Array; gradient: Float64Array };
  #quadratic = true;
  readonly #scratch: Scratch<"change" | "nearby" | "gradient">;

  constructor(
    private readonly run: Run,
    private readonly exact: CurvatureState,
  ) {
    this.#scratch = new Scratch(run.n);
  }

  get accuracy(): number | undefined {
    return this.exact.accuracy;
  }

  *model(point: Point): Task<Model> {
    const kept = this.#kept;
    // The last step is a free test. It cannot show a change across it, such as a new saddle, so a random step follows.
    if (kept && (yield* this.#predicts(kept.x, kept.gradient)) && (yield* this.#predictsNearby())) {
      kept.x.set(point.x);
      kept.gradient.set(point.gradient);
      return kept.model;
    }
    this.#quadratic &&= !kept;
    const model = yield* this.exact.model(point);
    const diagonal = this.#quadratic && model.diagonal?.();
    this.#kept = diagonal ? { model, diagonal, x: point.x.slice(), gradient: point.gradient.slice() } : undefined;
    return model;
  }

  /** Whether the matrix explains how the gradient changes from the run's point to `x`. It overwrites `x`. */
  *#predicts(x: Float64Array, gradient: Float64Array): Task<boolean> {
    const { run } = this;
    const { point } = run;
    if (!this.#kept) return false;
    const { model, diagonal } = this.#kept;
    const change = this.#scratch.get("change");
    yield* model.multiply(addScaled(x, -1, point.x, x), change);
    return explains(run, change, gradient, diagonal);
  }

  *#predictsNearby(): Task<boolean> {
    const { run } = this;
    const [nearby, gradient] = [this.#scratch.get("nearby"), this.#scratch.get("gradient")];
    scatterAround(run, fillRandom(nearby));
    return (yield* gradientNear(run, nearby, gradient)) && (yield* this.#predicts(nearby, gradient));
  }
}

/** Whether `change` leads from the run's gradient to `to`, but for rounding. */
function explains(run: Run, change: Float64Array, to: Float64Array, diagonal: Float64Array): boolean {
  const { x, gradient } = run.point;
  for (let i = 0; i < change.length; i++) {
    const terms = Math.abs(to[i]) + Math.abs(gradient[i]) + Math.abs(diagonal[i]) * run.size(i, x[i]);
    if (!(Math.abs(to[i] - gradient[i] - change[i]) <= ROUNDING * terms)) return false;
  }
  return true;
}

/** Turns random numbers into a point near the run's, in place. */
function scatterAround(run: Run, random: Float64Array): void {
  const { x } = run.point;
  for (let i = 0; i < x.length; i++) {
    // No variable moves by much less than the others, so that every column shows.
    const weight = random[i] + (random[i] < 0 ? -1 : 1);
    random[i] = neighbour(run, i, x[i], STEP * weight * run.size(i, x[i]));
  }
}
