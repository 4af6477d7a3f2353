// The curvature that keeps a dense matrix: how it starts, learns and starts again.
import {
  type Curvature,
  type CurvatureState,
  checkDenseSize,
  checkOptions,
  checkValue,
  denseModel,
  is,
  type Model,
  matrixOf,
  maxNorm,
  type Part,
  type Point,
  type Run,
  type Task,
} from "@arcopt/core";
import { curvatureAlong, measure, secantOf, setIdentity } from "./secant.js";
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
  /** Whether a rejected step that is not far off updates the matrix too, for one gradient. Default `false`. */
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

/** Below this ratio a trial lies too far off to tell of the curvature here, and would spoil the matrix. */
const FAR_OFF = -10;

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

  *model(point: Point): Task<Model> {
    const { run, matrix } = this;
    const seed = this.#pending;
    if (!seed) return this.#model;
    if (typeof seed === "string") setIdentity(matrix, 1, run);
    else matrix.set(yield* matrixOf(yield* run.use(seed).model(point)));
    // Differences can overflow, and then tell nothing.
    const overflowed = !(maxNorm(matrix) < Infinity);
    if (overflowed) setIdentity(matrix, 1, run);
    this.#pending = undefined;
    this.#unscaled = overflowed || seed === "scaled-identity";
    this.#skips = 0;
    return this.#model;
  }

  *learn(from: Point, to: Point, { accepted, rho }: { accepted: boolean; rho: number }): Task<boolean> {
    const { run, matrix, router } = this;
    if (!accepted && !(this.options.learnFromRejected && rho > FAR_OFF && (yield* run.differentiateTrial())))
      return false;
    if (!measure(this.#secant, matrix, from, to)) return false;
    if (this.#unscaled) {
      this.#unscaled = false;
      setIdentity(matrix, Math.abs(curvatureAlong(this.#secant, run) || 1), run);
      measure(this.#secant, matrix, from, to);
    }
    const outcome = router.update.apply(matrix, this.#secant);
    run.count(outcome === "updated" ? "updates" : "skips");
    if (outcome === "updated") this.#skips = 0;
    if (outcome === "skipped" && ++this.#skips > (this.options.restartAfter ?? Infinity)) {
      const curvature = curvatureAlong(this.#secant, run) || 1;
      setIdentity(matrix, router.signed ? curvature : Math.abs(curvature), run);
      this.#skips = 0;
      run.count("restarts");
    }
    if (!(maxNorm(matrix) < Infinity) || (accepted && router.observe?.(matrix, rho))) this.refresh();
    return true;
  }

  refresh(): void {
    if (this.#pending) return;
    this.#pending = this.options.refreshFrom ?? this.options.seed;
    this.run.count("refreshes");
  }
}
