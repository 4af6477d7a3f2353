import { allFinite, maxNorm, scaled } from "../algebra/vector.js";
import { readMatrix, readSparse, readVector } from "../input/answers.js";
import type { Callback, Offers, SparseEntries } from "../input/objective.js";
import { checkDenseSize, symmetrize } from "../model/dense.js";
import type { Evaluations } from "../result/result.js";
import type { Position } from "../run/iterate.js";
import type { Sizes } from "../run/sizes.js";
import type { Box } from "../step/domain.js";
import { type Calls, notFinite } from "./calls.js";
import { GradientDifferences } from "./differences/gradient.js";
import type { Noise } from "./noise.js";
import type { Request, Task } from "./task.js";

/** A matrix whose triangles differ by this share of its largest entry was not meant to be symmetric. */
const ASYMMETRY = 0.01;

/** The parts' only way to the objective. It checks the answers, and supplies a missing gradient by differences. */
export class Evaluator {
  readonly counts: Evaluations;
  /** @internal Present if the objective has no gradient. */
  readonly differences?: GradientDifferences<Request>;
  #hessian?: Float64Array;
  #hessianVersion = -1;

  /** @internal */
  constructor(
    private readonly calls: Calls,
    readonly offers: Offers,
    private readonly position: Position,
    { sizes, noise }: { sizes: Sizes; noise: Noise },
    private readonly box?: Box,
  ) {
    this.counts = calls.budget.counts;
    const sampler = { at: calls.value.bind(calls), together: calls.together.bind(calls) };
    if (!offers.gradient) this.differences = new GradientDifferences<Request>(sampler, noise, sizes, box);
  }

  /** The relative error of `gradient`. */
  get gradientAccuracy(): number {
    return this.differences?.accuracy ?? Number.EPSILON;
  }

  /** Makes later gradients more accurate, and says whether it could. Only differences of `f` can be. */
  refineGradient(): boolean {
    return this.differences?.refine() ?? false;
  }

  /**
   * For an objective without a gradient: the matrix that the differences expect the Hessian to be, flat by rows. They
   * take their steps and directions from it, and correct it in place by what they measure. A curvature that asks for it
   * must update it after each step, and keep it positive definite.
   */
  expectedHessian(): Float64Array | undefined {
    return this.differences?.share();
  }

  /** `f(x)`; NaN or +Infinity outside the objective's domain. */
  value(x: Float64Array): Task<number> {
    return this.calls.value(x);
  }

  /** Writes the gradient at `x`, by differences if need be, and says whether it is finite. `f` is `f(x)`, if known. */
  *gradient(x: Float64Array, out: Float64Array, f?: number): Task<boolean> {
    const { differences, position } = this;
    if (!differences) yield* this.calls.vector("gradient", x, out);
    else {
      const value = f ?? (yield* this.value(x));
      const onTheWay = x === position.point.x || x === position.trial.x;
      yield* onTheWay ? differences.gradient(x, value, out) : differences.gradientAside(x, value, out);
    }
    return allFinite(out);
  }

  /** The dense Hessian at the current point, evaluated once per point. The array is reused: leave it unchanged. */
  *hessian(): Task<Float64Array> {
    const { point, version } = this.position;
    const n = point.x.length;
    checkDenseSize(n);
    this.#hessian ??= new Float64Array(n * n);
    const out = this.#hessian;
    if (this.#hessianVersion === version) return out;
    readMatrix("hessian", yield this.calls.request("hessian", point.x, out), n, out);
    if (this.calls.sign < 0) scaled(-1, out, out);
    const asymmetry = symmetrize(out, n);
    if (Number.isNaN(asymmetry))
      for (let k = 0; k < out.length; k++) this.#excuse("hessian", out, k, k % n, (k / n) | 0);
    if (this.counts.hessian === 1 && asymmetry > 0 && asymmetry > ASYMMETRY * maxNorm(out)) {
      throw new RangeError("hessian must give a symmetric matrix, with both triangles filled.");
    }
    this.#hessianVersion = version;
    return out;
  }

  /** Writes `Hv` at the current point. */
  *hessianProduct(v: Float64Array, out: Float64Array): Task<void> {
    yield* this.calls.vector("hessianProduct", this.position.point.x, out, v);
    if (allFinite(out)) return;
    for (let i = 0; i < out.length; i++) this.#excuse("hessianProduct", out, i, i, i);
  }

  /** The sparse Hessian at the current point. The indices are the callback's own arrays. */
  *sparseHessian(): Task<SparseEntries> {
    const { x } = this.position.point;
    const { rows, columns, values } = readSparse(
      yield this.calls.request("sparseHessian", x),
      x.length,
      this.calls.sign,
    );
    if (!allFinite(values))
      for (let k = 0; k < values.length; k++) this.#excuse("sparseHessian", values, k, rows[k], columns[k]);
    return { rows, columns, values };
  }

  /** Applies the objective's preconditioner at the current point. */
  *precondition(v: Float64Array, out: Float64Array): Task<void> {
    readVector("precondition", yield this.calls.request("precondition", this.position.point.x, out, v), out);
    if (!allFinite(out)) throw notFinite("precondition");
  }

  /**
   * Calls a function that is not the objective's, such as a constraint, with a copy of `x`. `minimizeAsync` awaits its
   * answer. `kind` says which order of derivative it gives.
   */
  call(kind: Callback, callback: (x: Float64Array) => unknown, x: Float64Array): Task<unknown> {
    return this.calls.other(kind, callback, x);
  }

  /**
   * Runs `count` tasks as one batch, and returns their results in order. Their evaluations may be in flight at the same
   * time, so no task may rely on an array that another one writes.
   */
  together<T>(count: number, task: (index: number) => Task<T>): Task<T[]> {
    return this.calls.together(count, task);
  }

  /** Curvature may be infinite on a bound, as that of `x^1.5` at 0: there it is left out. Elsewhere it ends the run. */
  #excuse(callback: Callback, values: Float64Array, k: number, i: number, j: number): void {
    if (Number.isFinite(values[k])) return;
    const { box } = this;
    const { x } = this.position.point;
    if (!box || ![i, j].some((p) => x[p] === box.lower[p] || x[p] === box.upper[p])) throw notFinite(callback);
    values[k] = 0;
  }
}

/** The sparse Hessian at the run's point. The indices are the callback's own arrays. */
export function evaluateSparseHessian({ evaluator }: { evaluator: Evaluator }): Task<SparseEntries> {
  return evaluator.sparseHessian();
}
