import {
  type CurvatureState,
  denseModel,
  done,
  dot,
  type Model,
  norm,
  notFinite,
  type Options,
  type Point,
  type Run,
  type Task,
  trustRegionControl,
  type Verdict,
} from "@arcopt/core";
import { unitSpectrum } from "../algebra/svd.js";
import type { Work } from "../evaluation/work.js";
import type { Criterion } from "../solving/criterion.js";
import { FactoredModel, singularValueSubsolver } from "./factored.js";
import type { Expansions, Linearization } from "./linearization.js";

/** A criterion that is a sum of squares. Its gradient and Hessian leave their pieces in `expansions`. */
interface Squares extends Criterion {
  readonly expansions: Expansions;
  linearize(x: Float64Array): Work<Linearization>;
  rounding(x: Float64Array, columns: readonly Float64Array[]): number;
}

/** The residuals count as orthogonal to the Jacobian once a step could remove only this fraction of their norm. */
const OFFSET = 1e-9;

/** A start below this is taken for zero, if it also moves the residuals by less than this share of their norm. */
const NEGLIGIBLE = 1e-8;

/** A step is a miss if its gain is mispredicted by more than the first share, and is less than the second share of f. */
const MISS = { error: 0.1, gain: 0.02 };
/** The error of a differenced Jacobian is an estimate, so the offset may be this many times as large. */
const SAFETY = 10;

const ORTHOGONAL: Verdict = {
  status: "converged",
  reason: "relative-offset",
  message: "The residuals are orthogonal to every direction in which the model can move.",
};

/**
 * The parts that make core's loop the method of Levenberg and Marquardt, as a trust region on relative changes of the
 * parameters. Gauss–Newton cannot see negative curvature, so core checks each claim against the objective's Hessian.
 */
export function* gaussNewton(squares: Squares): Work<Partial<Options>> {
  let state: GaussNewtonState;
  return {
    curvature: { name: "Gauss-Newton", start: (run) => (state = new GaussNewtonState(run, squares)) },
    subsolver: singularValueSubsolver,
    // Along the curved valleys of least squares, a cubic term fitted to this model's error damps the steps too much.
    control: trustRegionControl({ accept: 0.1, shrink: 0.5, grow: 3 }),
    scale: yield* sizesAtStart(squares),
    // The relative offset stands in for core's own test, which works on the squared condition number.
    gradientTolerance: 0,
    stop: () => (state.isOrthogonal() ? ORTHOGONAL : undefined),
  };
}

/** A start gives each parameter's size, unless it is zero, or so near zero that the residuals cannot tell. */
function* sizesAtStart(squares: Squares): Work<Float64Array> {
  const { start } = squares.parameters;
  const sizes = start.map((value) => Math.abs(value) || 1);
  const level = sizes.some((size) => size < NEGLIGIBLE) ? NEGLIGIBLE * Math.sqrt(yield* squares.f(start)) : NaN;
  if (!Number.isFinite(level)) return sizes;
  const { columns } = yield* squares.linearize(start);
  return sizes.map((size, j) => (size < NEGLIGIBLE && size * norm(columns[j]) < level ? 1 : size));
}

/**
 * Gauss–Newton converges only linearly when the residuals stay large. Once `f` falls slowly and is mispredicted twice
 * in a row, the model takes in the rest of the Hessian, until a step fails (after Fletcher and Xu, 1987).
 */
class GaussNewtonState implements CurvatureState {
  private misses = 0;

  constructor(
    private readonly run: Run,
    private readonly squares: Squares,
  ) {}

  /** The relative error of the Jacobian. */
  private get error(): number {
    return this.squares.model.errors[0];
  }

  private get isNewton(): boolean {
    return this.misses >= 2;
  }

  *model({ x, f }: Point): Task<Model> {
    const { run } = this;
    const expansion = this.squares.expansions.at(x);
    // These requests only make the criterion fill in the expansion, so they bypass the evaluator and its counts.
    if (this.isNewton && !expansion.remainder) yield { kind: "hessian", x };
    if (!expansion.linearization) yield { kind: "gradient", x };
    if (!expansion.linearization) throw notFinite("gradient");
    const { columns, normal } = expansion.linearization;
    run.cancellation = this.squares.rounding(x, columns) * Math.sqrt(2 * f);
    const remainder = this.isNewton && expansion.remainder?.every(Number.isFinite) ? expansion.remainder : undefined;
    if (!normal) return new FactoredModel(columns, this.error, remainder && denseModel(remainder, run.n));
    const matrix = normal.map((entry, k) => entry + (remainder?.[k] ?? 0));
    return denseModel(matrix, run.n);
  }

  learn(from: Point, to: Point, { accepted, rho }: { accepted: boolean; rho: number }) {
    const wasNewton = this.isNewton;
    const isMiss = Math.abs(rho - 1) > MISS.error && from.f - to.f < MISS.gain * to.f;
    if (!accepted) this.misses = 0;
    else if (!wasNewton) this.misses = isMiss ? this.misses + 1 : 0;
    return done(wasNewton && !accepted);
  }

  /** The relative offset test of Bates and Watts (1981), with a floor for residuals that are mere rounding. */
  isOrthogonal(): boolean {
    const { point } = this.run;
    const { linearization } = this.squares.expansions.at(point.x);
    if (!linearization) return false;
    const tolerance = Math.max(OFFSET, SAFETY * this.error) * Math.sqrt(2 * point.f);
    return this.removable(point, linearization) <= tolerance + this.squares.rounding(point.x, linearization.columns);
  }

  /** The norm of the residuals' projection on the Jacobian's columns, but for those that a bound holds back. */
  private removable({ x, gradient }: Point, { columns, projection, normal }: Linearization): number {
    const { box } = this.run.domain;
    const loose = columns.filter((_, j) => x[j] !== (gradient[j] > 0 ? box?.lower : box?.upper)?.[j]);
    if (normal && loose.length === columns.length) return norm(projection);
    const { values, vectors, scale } = unitSpectrum(loose);
    const slopes = Float64Array.from(loose, (column, j) => dot(column, projection) / scale[j]);
    const n = loose.length;
    const parts = values.map((value, k) =>
      value > this.error ** 2 ? dot(vectors.subarray(k * n, k * n + n), slopes) / Math.sqrt(value) : 0,
    );
    return norm(parts);
  }
}
