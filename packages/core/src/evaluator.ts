import { readMatrix, readNumber, readSparse, readVector } from "./answers.js";
import { checkDenseSize, symmetrize } from "./dense.js";
import { differenceGradient } from "./differences.js";
import type { Callback, SparseEntries } from "./objective.js";
import type { Evaluations, Offers } from "./result.js";
import type { Run } from "./run.js";
import { Halt, type Request, type Task } from "./task.js";
import { allFinite, maxNorm, scaled } from "./vector.js";

/** What to throw to end the run on a callback whose answer is NaN or infinite. */
export function notFinite(callback: string, where = "at the current point"): Halt {
  const message = `${callback} is not finite ${where}. Check its formula and its domain.`;
  return new Halt({ status: "non-finite", reason: callback, message });
}

/** The parts' only way to the objective: it counts calls, keeps limits, checks answers and turns `maximize` around. */
export class Evaluator {
  readonly counts: Evaluations = { f: 0, gradient: 0, hessian: 0, hessianProduct: 0 };
  /** @internal The order of the differences of `f`: 1 (forward), 2 (central) or 4, for as many calls a variable. */
  order = 1;
  // Callbacks get copies, so that writing into them does no harm.
  readonly #x: Float64Array;
  #v?: Float64Array;
  #hessian?: Float64Array;
  #hessianVersion = -1;

  /** @internal */
  constructor(
    private readonly run: Run,
    readonly offers: Offers,
    private readonly maxEvaluations: number,
  ) {
    this.#x = new Float64Array(run.n);
  }

  /** The relative error of `gradient`. */
  get gradientAccuracy(): number {
    return Number.EPSILON ** (this.offers.gradient ? 1 : this.order > 1 ? 2 / 3 : 1 / 2);
  }

  /** @internal */
  request(kind: Callback, x: Float64Array, out?: Float64Array, v?: Float64Array): Request {
    const interruption = this.counts.f > 0 && this.run.interruption();
    if (interruption) throw new Halt(interruption);
    this.#x.set(x);
    if (v) {
      this.#v ??= new Float64Array(v.length);
      this.#v.set(v);
    }
    return { kind, x: this.#x, v: v && this.#v, out: out?.fill(0) };
  }

  #orient(out: Float64Array): void {
    if (this.run.sign < 0) scaled(-1, out, out);
  }

  /** `f(x)`; NaN or +Infinity outside the objective's domain. */
  *value(x: Float64Array): Task<number> {
    if (this.counts.f >= this.maxEvaluations) {
      const message = `Reached maxEvaluations (${this.maxEvaluations}) before converging. Raise it, or go on from x.`;
      throw new Halt({ status: "max-evaluations", reason: "max-evaluations", message });
    }
    const request = this.request("f", x);
    this.counts.f++;
    const f = this.run.sign * readNumber("f", yield request);
    if (f > -Infinity || Number.isNaN(f)) return f;
    if (this.counts.f === 1) return f;
    const message = `f reached ${this.run.sign * f}, so it has no optimum. Check its sign, or add bounds.`;
    throw new Halt({ status: "unbounded", reason: "unbounded", message });
  }

  /** Writes the gradient at `x`, by differences if need be, and says whether it is finite. `f` is `f(x)`, if known. */
  *gradient(x: Float64Array, out: Float64Array, f?: number): Task<boolean> {
    if (this.offers.gradient) {
      const request = this.request("gradient", x, out);
      this.counts.gradient++;
      readVector("gradient", yield request, out);
      this.#orient(out);
    } else {
      yield* differenceGradient(this.run, x, f ?? (yield* this.value(x)), out);
    }
    return allFinite(out);
  }

  /** The dense Hessian at the current point, evaluated once per point. The array is reused: leave it unchanged. */
  *hessian(): Task<Float64Array> {
    const { n, point, version } = this.run;
    checkDenseSize(n);
    this.#hessian ??= new Float64Array(n * n);
    const out = this.#hessian;
    if (this.#hessianVersion === version) return out;
    const request = this.request("hessian", point.x, out);
    this.counts.hessian++;
    readMatrix("hessian", yield request, n, out);
    this.#orient(out);
    const asymmetry = symmetrize(out, n);
    if (Number.isNaN(asymmetry))
      for (let k = 0; k < out.length; k++) excuse(this.run, "hessian", out, k, k % n, (k / n) | 0);
    if (this.counts.hessian === 1 && asymmetry > 0 && asymmetry > 0.01 * maxNorm(out)) {
      throw new RangeError("hessian must give a symmetric matrix, with both triangles filled.");
    }
    this.#hessianVersion = version;
    return out;
  }

  /** Writes `Hv` at the current point. */
  *hessianProduct(v: Float64Array, out: Float64Array): Task<void> {
    const request = this.request("hessianProduct", this.run.point.x, out, v);
    this.counts.hessianProduct++;
    readVector("hessianProduct", yield request, out);
    this.#orient(out);
    if (allFinite(out)) return;
    for (let i = 0; i < out.length; i++) excuse(this.run, "hessianProduct", out, i, i, i);
  }
}

/** The sparse Hessian at the run's point. The indices are the callback's own arrays. */
export function* evaluateSparseHessian(run: Run): Task<SparseEntries> {
  const { evaluator } = run;
  const request = evaluator.request("sparseHessian", run.point.x);
  evaluator.counts.hessian++;
  const { rows, columns, values } = readSparse(yield request, run.n, run.sign);
  for (let k = 0; k < values.length; k++) excuse(run, "sparseHessian", values, k, rows[k], columns[k]);
  return { rows, columns, values };
}

/** Applies the objective's preconditioner at the run's point. */
export function* precondition({ evaluator, point }: Run, v: Float64Array, out: Float64Array): Task<void> {
  readVector("precondition", yield evaluator.request("precondition", point.x, out, v), out);
  if (!allFinite(out)) throw notFinite("precondition");
}

/** Curvature may be infinite on a bound, as that of `x^1.5` at 0: there it is left out. Elsewhere it ends the run. */
function excuse(run: Run, callback: Callback, values: Float64Array, k: number, i: number, j: number): void {
  if (Number.isFinite(values[k])) return;
  const { box } = run.domain;
  const { x } = run.point;
  if (!box || ![i, j].some((p) => x[p] === box.lower[p] || x[p] === box.upper[p])) throw notFinite(callback);
  values[k] = 0;
}
