// The dense quasi-Newton model that `arcopt` picks.
import {
  addScaled,
  type Curvature,
  type CurvatureState,
  checkDenseSize,
  denseModel,
  differenceHessian,
  done,
  dot,
  firstRadius,
  type Model,
  maxNorm,
  norm,
  type Point,
  type Run,
  scaled,
  type Task,
} from "@arcopt/core";
import { curvatureAlong, measure, secantOf, setIdentity, shareAtEnd } from "../secant.js";
import { addSquares, bfgsUpdate, type Secant, sr1Update } from "../updates.js";
import { UpdatableFactor } from "./factor.js";
import { type FactoredModel, factorSubsolver } from "./subsolver.js";

/**
 * A dense curvature that needs no tuning, made for `secantControl()`. BFGS raises the curvature and SR1 lowers it, as
 * each is slow at the other's job; values of `f` correct each pair; and a long run is refreshed by differences. While
 * the matrix is positive definite its Cholesky factor is updated with it, so that an iteration costs O(n²).
 */
export function adaptiveSecant(): Curvature {
  return { name: "adaptive secant", subsolver: factorSubsolver(), start: (run) => new AdaptiveSecantState(run) };
}

class AdaptiveSecantState implements CurvatureState {
  readonly #matrix: Float64Array;
  readonly #factor: UpdatableFactor;
  readonly #model: FactoredModel;
  readonly #secant: Secant;
  readonly #sr1 = sr1Update();
  readonly #bfgs = bfgsUpdate();
  /** A matrix that no step has tested is a guess; a stale one is replaced by differences. */
  #state: "guess" | "learning" | "stale" = "guess";
  /** Trials since the matrix was made afresh. */
  #age = 0;

  constructor(private readonly run: Run) {
    const { n } = run;
    checkDenseSize(n);
    this.#matrix = new Float64Array(n * n);
    this.#factor = new UpdatableFactor(n);
    this.#model = { ...denseModel(this.#matrix, n), factor: this.#factor };
    this.#secant = secantOf(n);
  }

  *model(point: Point): Task<Model> {
    const { run } = this;
    if (this.#state === "stale") {
      yield* differenceHessian(run, point, this.#matrix);
      this.#factor.set(this.#matrix);
      this.#state = maxNorm(this.#matrix) < Infinity ? "learning" : "guess";
      this.#age = 0;
      run.count("refreshes");
    }
    if (this.#state === "guess") {
      // The multiple of the identity whose Newton step reaches the first radius.
      const { gradient } = point;
      const slope = norm(run.scale ? run.scale.map((size, i) => size * gradient[i]) : gradient);
      this.#restart(slope / firstRadius(point.x, run.scale) || 1);
    }
    return this.#model;
  }

  #restart(curvature: number): void {
    setIdentity(this.#matrix, curvature, this.run);
    this.#factor.set(this.#matrix);
  }

  learn(from: Point, to: Point, { accepted }: { accepted: boolean }): Task<boolean> {
    const { run } = this;
    // Differences cost n gradients, so this spends at most a quarter of a run on them.
    if (this.#state === "learning" && ++this.#age >= 3 * run.n + 20) this.#state = "stale";
    else if (accepted) this.#update(from, to);
    return done(accepted || this.#state === "stale");
  }

  #update(from: Point, to: Point): void {
    const { run } = this;
    const matrix = this.#matrix;
    const secant = this.#secant;
    const { y } = secant;
    if (!measure(secant, matrix, from, to)) return;
    if (this.#state === "guess") {
      const curvature = Math.abs(curvatureAlong(secant, run));
      if (curvature > 0) this.#restart(curvature);
      measure(secant, matrix, from, to);
      this.#state = "learning";
    }
    scaled(shareAtEnd(secant, from, to, run.noise), y, y);
    run.count(this.#apply() ? "updates" : "skips");
    if (!(maxNorm(matrix) < Infinity)) this.#state = "stale";
  }

  /** Updates the matrix and its factor, and says whether they changed. */
  #apply(): boolean {
    const matrix = this.#matrix;
    const factor = this.#factor;
    const secant = this.#secant;
    const { s, y, Bs, work } = secant;
    const ys = dot(y, s);
    if (!(factor.definite && ys > 0)) {
      const changed = this.#sr1.apply(matrix, secant) === "updated";
      if (changed) factor.set(matrix);
      return changed;
    }
    const r = addScaled(y, -1, Bs, work);
    const excess = -dot(r, s);
    if (excess > 1e-8 * norm(r) * norm(s) && factor.subtract(1 / excess, r)) {
      addSquares(matrix, -1 / excess, r);
      return true;
    }
    if (this.#bfgs.apply(matrix, secant) !== "updated") return false;
    factor.add(1 / ys, y);
    if (!factor.subtract(1 / dot(s, Bs), Bs)) factor.set(matrix);
    return true;
  }

  refresh(): void {
    this.#state = "stale";
  }
}
