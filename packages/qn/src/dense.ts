// The curvature that keeps a dense matrix: how it starts, learns and starts again.
import {
  addScaled,
  type Curvature,
  type CurvatureState,
  checkDenseSize,
  checkOptions,
  checkValue,
  denseModel,
  dot,
  is,
  type Model,
  maxNorm,
  multiplyDense,
  type Part,
  type Point,
  type Run,
  type Task,
} from "@arcopt/core";
import type { Secant, Update } from "./updates.js";

/**
 * Where a matrix starts: any curvature, such as `finiteDifferenceHessian()` or `exactHessian()`, or the identity.
 * `"scaled-identity"` takes the size of the curvature along the first step.
 */
export type Seed = Curvature | "identity" | "scaled-identity";

export interface SecantOptions {
  /** Default `"scaled-identity"`. */
  seed?: Seed;
  /** Where the matrix starts again when a detector or the routing asks for it. Default: `seed`. */
  refreshFrom?: Seed;
  /** After more skips in a row than this, the matrix becomes `(yᵀs / sᵀs)·I`. By default it never does. */
  restartAfter?: number;
  /** Whether a rejected step updates the matrix too, at the cost of a gradient. Default `false`. */
  learnFromRejected?: boolean;
}

export interface QuasiNewtonState extends CurvatureState {
  /** The matrix as it stands, flat by rows. */
  readonly matrix: Float64Array;
}

/** A curvature that keeps a dense matrix. */
export type QuasiNewton = Part<QuasiNewtonState>;

/** Chooses the update from step to step. */
export interface Router {
  readonly update: Update;
  /** Whether a restart keeps the sign of `yᵀs`. */
  readonly signed: boolean;
  /** Sees each accepted step after its update, and says whether to refresh the matrix. */
  observe?(matrix: Float64Array, rho: number): boolean;
}

export const secantRules = {
  seed: null,
  refreshFrom: null,
  restartAfter: is.count,
  learnFromRejected: is.boolean,
};

/** A dense curvature whose options have passed `secantRules`. */
export function routed(name: string, options: SecantOptions, router: (run: Run) => Router): QuasiNewton {
  for (const key of ["seed", "refreshFrom"] as const) {
    const seed = options[key];
    if (seed === undefined) continue;
    checkValue(`${name}: ${key}`, seed, typeof seed === "string" ? is.oneOf("identity", "scaled-identity") : is.part());
  }
  const settings = { ...options };
  return { name, start: (run) => new DenseState(run, settings, router(run)) };
}

/** A dense curvature that follows the given update. */
export function quasiNewton(options: SecantOptions & { update: Update }): QuasiNewton {
  const { update } = checkOptions("quasiNewton", options, { ...secantRules, update: null });
  checkValue("quasiNewton: update", update, is.part("apply"));
  return routed(update.name, options, () => ({ update, signed: true }));
}

/** Room for the pair of one step. */
export function secantOf(n: number): Secant {
  return { s: new Float64Array(n), y: new Float64Array(n), Bs: new Float64Array(n), work: new Float64Array(n) };
}

/** Writes the step from one point to another, and says whether it has a length. */
export function measure(secant: Secant, matrix: Float64Array, from: Point, to: Point): boolean {
  addScaled(to.x, -1, from.x, secant.s);
  addScaled(to.gradient, -1, from.gradient, secant.y);
  multiplyDense(matrix, secant.s, secant.Bs);
  return maxNorm(secant.s) > 0;
}

class DenseState implements QuasiNewtonState {
  readonly matrix: Float64Array;
  readonly #model: Model;
  readonly #secant: Secant;
  /** The seed that the next model starts from, if it must. */
  #pending?: Seed;
  #unscaled = false;
  #skips = 0;

  constructor(
    private readonly run: Run,
    private readonly options: SecantOptions,
    private readonly router: Router,
  ) {
    checkDenseSize(run.n);
    this.matrix = new Float64Array(run.n * run.n);
    this.#model = denseModel(this.matrix, run.n);
    this.#secant = secantOf(run.n);
    this.#pending = options.seed ??= "scaled-identity";
    // A seed that the objective cannot give fails here, before the first evaluation.
    for (const seed of [options.seed, options.refreshFrom]) if (typeof seed === "object") run.use(seed);
  }

  /** `factor·I`, in the units of the run's `scale`. */
  #setIdentity(factor: number): void {
    const { n, scale } = this.run;
    this.matrix.fill(0);
    for (let i = 0; i < n; i++) this.matrix[i * n + i] = scale ? factor / scale[i] ** 2 : factor;
  }

  *model(point: Point): Task<Model> {
    const { run, matrix } = this;
    const seed = this.#pending;
    if (!seed) return this.#model;
    if (typeof seed === "string") this.#setIdentity(1);
    else {
      const model = yield* run.use(seed).model(point);
      if (model.dense) matrix.set(model.dense);
      else {
        const unit = this.#secant.work;
        for (let i = 0; i < run.n; i++) {
          unit.fill(0)[i] = 1;
          yield* model.multiply(unit, matrix.subarray(i * run.n, (i + 1) * run.n));
          for (let j = 0; j < i; j++) matrix[j * run.n + i] = matrix[i * run.n + j];
        }
      }
    }
    this.#pending = undefined;
    this.#unscaled = seed === "scaled-identity";
    this.#skips = 0;
    return this.#model;
  }

  *learn(from: Point, to: Point, { accepted, rho }: { accepted: boolean; rho: number }): Task<boolean> {
    const { run, matrix, router } = this;
    if (!accepted && !(this.options.learnFromRejected && to.f < Infinity && (yield* run.differentiateTrial())))
      return false;
    if (!measure(this.#secant, matrix, from, to)) return false;
    if (this.#unscaled) {
      this.#unscaled = false;
      this.#setIdentity(Math.abs(this.#curvatureAlongStep()));
      measure(this.#secant, matrix, from, to);
    }
    const outcome = router.update.apply(matrix, this.#secant);
    run.count(outcome === "updated" ? "updates" : "skips");
    if (outcome === "updated") this.#skips = 0;
    if (outcome === "skipped" && ++this.#skips > (this.options.restartAfter ?? Infinity)) {
      const curvature = this.#curvatureAlongStep();
      this.#setIdentity(router.signed ? curvature : Math.abs(curvature));
      this.#skips = 0;
      run.count("restarts");
    }
    if (!(maxNorm(matrix) < Infinity) || (accepted && router.observe?.(matrix, rho))) this.refresh();
    return true;
  }

  /** `yᵀs / sᵀs` in the units of the run's `scale`, or 1 where that tells nothing. */
  #curvatureAlongStep(): number {
    const { s, y } = this.#secant;
    const { scale } = this.run;
    const curvature = dot(y, s) / s.reduce((sum, value, i) => sum + (value / (scale?.[i] ?? 1)) ** 2, 0);
    return (Number.isFinite(curvature) && curvature) || 1;
  }

  refresh(): void {
    if (this.#pending) return;
    this.#pending = this.options.refreshFrom ?? this.options.seed;
    this.run.count("refreshes");
  }
}
