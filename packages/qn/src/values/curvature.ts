// The quasi-Newton model for a function without a gradient. It shares its matrix with the differences: they take their
// steps and directions from it, and correct it by the curvature that they measure on the way.
import {
  addScaled,
  type Curvature,
  type CurvatureState,
  checkDenseSize,
  denseModel,
  differenceHessian,
  done,
  dot,
  type Model,
  type Point,
  type Run,
  scaled,
  type Task,
} from "@arcopt/core";
import { measure, secantOf, shareAtEnd } from "../secant.js";
import { addSquares, type Secant } from "../updates.js";

/** A first step of up to this relative length is tried, and trusted if `f` falls as promised to within this share. */
const BOLD = { length: 1e3, error: 0.05 } as const;
/** One update keeps at least this share of the curvature along its step (Powell, 1978). */
const DAMPING = 0.1;
/** An update goes at most this share of the way to a singular matrix. */
const SHORT_OF_SINGULAR = 0.95;
/** After so many steps for each variable, and so many more, the matrix is measured afresh. */
const LIFE = { each: 3, more: 20 } as const;
/** The least share of its diagonal that is added to a matrix which rounding has left indefinite. */
const LEAST_SHIFT = 1e-14;

export function valueSecant(): Curvature {
  return { name: "secant of values", start: (run) => new ValueSecantState(run) };
}

class ValueSecantState implements CurvatureState {
  /** Each variable is measured by its own curvature, so that no step depends on the caller's units. */
  readonly units: Float64Array;
  readonly #matrix: Float64Array;
  readonly #secant: Secant;
  /** The Cholesky factor of the matrix in `units`. */
  #factor?: unknown;
  /** Steps since the matrix was measured; −1 before the first. */
  #age = -1;

  constructor(private readonly run: Run) {
    checkDenseSize(run.n);
    const matrix = run.evaluator.expectedHessian();
    if (!matrix) throw new TypeError("valueSearch() is for an objective without a gradient.");
    this.#matrix = matrix;
    this.#secant = secantOf(run.n);
    this.units = new Float64Array(run.n).fill(1);
  }

  *model(point: Point): Task<Model> {
    const { run } = this;
    const { n } = run;
    const matrix = this.#matrix;
    if (this.#age >= LIFE.each * n + LIFE.more) {
      // The differences leave the definite part of what they measure in the shared matrix.
      yield* differenceHessian(run, point, new Float64Array(n * n));
      run.count("refreshes");
      this.#age = 0;
    }
    if (this.#age < 0) yield* this.#restrain(point);
    this.#age = Math.max(this.#age, 0);
    this.#factorize();
    return denseModel(matrix, n);
  }

  /**
   * At the start only the curvature along each axis is known, and where it is slight it leads far astray. So the first
   * step moves no variable by more than its size, unless one value shows that `f` keeps the promise of the longer step.
   */
  *#restrain({ x, f, gradient }: Point): Task<void> {
    const { run } = this;
    const { n, trial } = run;
    const matrix = this.#matrix;
    const step = gradient.map((slope, i) => -slope / matrix[i * n + i]);
    const length = run.relativeLength(step);
    if (length > 1 && length < BOLD.length) {
      run.domain.move(x, step, 1, trial.x);
      const promised = -dot(gradient, step) / 2;
      if (Math.abs((f - (yield* run.evaluator.value(trial.x))) / promised - 1) < BOLD.error) return;
    }
    for (let i = 0; i < n; i++)
      matrix[i * n + i] = Math.max(matrix[i * n + i], Math.abs(gradient[i]) / run.size(i, x[i]));
  }

  /** Brings the units and the factor up to date, and mends a matrix that rounding or overflow has spoilt. */
  #factorize(): void {
    const { units, run } = this;
    const { n } = run;
    const matrix = this.#matrix;
    for (let i = 0; i < n; i++) {
      const unit = 1 / Math.sqrt(Math.abs(matrix[i * n + i]));
      if (unit > 0 && unit < Infinity) units[i] = unit;
    }
    for (let shift = LEAST_SHIFT; ; shift *= 100) {
      const inUnits = matrix.map((entry, k) => entry * units[k % n] * units[Math.floor(k / n)]);
      const finite = inUnits.every(Number.isFinite);
      this.#factor = finite ? run.linalg.chol(inUnits, n) : undefined;
      if (this.#factor) return;
      const lost = !finite || shift > 1;
      if (lost) matrix.fill(0);
      for (let i = 0; i < n; i++) matrix[i * n + i] += (lost ? 1 : shift) / units[i] / units[i];
    }
  }

  learn(from: Point, to: Point, { accepted }: { accepted: boolean }): Task<boolean> {
    if (accepted) this.run.count(this.#update(from, to) ? "updates" : "skips");
    this.#age++;
    return done(true);
  }

  /** An update of Broyden's family: BFGS where the curvature must rise, and towards SR1 where it must fall. */
  #update(from: Point, to: Point): boolean {
    const { run, units } = this;
    const matrix = this.#matrix;
    const { s, y, Bs, work } = this.#secant;
    // Over a step whose bend is lost in the noise, the change of the gradient is noise too.
    if (!(measure(this.#secant, matrix, from, to) && dot(s, Bs) > run.noise)) return false;
    const sBs = dot(s, Bs);
    scaled(shareAtEnd(this.#secant, from, to, run.noise), y, y);
    if (dot(y, s) < DAMPING * sBs) {
      const share = ((1 - DAMPING) * sBs) / (sBs - dot(y, s));
      addScaled(scaled(share, y, y), 1 - share, Bs, y);
    }
    const ys = dot(y, s);
    if (!(ys > 0 && ys + sBs < Infinity)) return false;
    this.#factorize();
    for (let i = 0; i < run.n; i++) work[i] = y[i] * units[i];
    const spread = (sBs / ys) * (dot(work, run.linalg.solve(this.#factor, work)) / ys);
    // BFGS has the weight 0 in the family, and SR1 the first of these. At 1 / (1 − spread) the matrix is singular.
    const weight = sBs > ys && spread > 1 ? Math.max(ys / (ys - sBs), SHORT_OF_SINGULAR / (1 - spread)) : 0;
    addSquares(matrix, -1 / sBs, Bs, 1 / ys, y);
    addSquares(matrix, weight * sBs, addScaled(scaled(1 / ys, y, work), -1 / sBs, Bs, work));
    return true;
  }
}
