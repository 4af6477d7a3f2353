import { addScaled, dot, norm, type Task } from "@arcopt/core";
import type { Linearization } from "../step/linearization.js";
import type { Site } from "../step/site.js";
import type { Basis } from "../subproblem/basis.js";
import { congruence } from "../subproblem/congruence.js";
import { addRows, type Rows, rowsOf, transposed } from "../subproblem/matrix.js";
import type { Held } from "../subproblem/program.js";
import { mapped, vector } from "../subproblem/vectors.js";
import type { LagrangianCurvature, Weights } from "./lagrangian.js";
import type { CurvatureMeter, Secant } from "./measure.js";

/** Measured curvature stays in use until a variable has moved by this share of its size. */
const MEASURE_REACH = 1e-3;
/** A step serves as a difference if rounding does not swamp it, and its length and its angle to the face cause this error at most. */
const SECANT = { shortest: 1e-10, error: 1e-4 } as const;

/** The model's matrix at the current site, in the model's units. It is built once, and on demand made true on a face. */
export class ModelHessian {
  #matrix?: Rows;
  #measurements = 0;
  #previous?: Site;
  #measured?: { x: Float64Array; matrix: Rows; units: Float64Array; held: readonly Held[] };

  constructor(
    private readonly model: Linearization,
    readonly curvature: LagrangianCurvature,
    readonly meter: CurvatureMeter,
  ) {}

  *matrix(weights: Weights): Task<Rows> {
    const { site, units } = this.model;
    if (!this.#matrix && this.#measured) {
      const { matrix, units: former } = this.#measured;
      const ratios = mapped(units, (unit, j) => unit / former[j]);
      this.#matrix = matrix.map((row, i) => mapped(row, (entry, j) => entry * ratios[i] * ratios[j]));
    }
    this.#matrix ??= yield* this.curvature.at(site, weights, units);
    return this.#matrix;
  }

  /** To be called when the site or the weights have changed a little. */
  outdate(): void {
    this.#matrix = undefined;
  }

  /** To be called when the weights are those of another function. */
  forget(): void {
    this.#matrix = this.#measured = undefined;
  }

  /** Learns from the step to the next site, unless that is so short that the last measurement is the better guide. */
  follow(next: Site, weights: Weights): void {
    const { site, units } = this.model;
    this.#previous = site;
    if (this.#measured?.x.every((from, j) => Math.abs(next.x[j] - from) <= MEASURE_REACH * units[j])) return;
    this.forget();
    this.curvature.learn(site, next, weights.rows, units);
  }

  /** Whether the matrix is true on the face of these limits. */
  isTrueOn(held: readonly Held[], weights: Weights): boolean {
    if (!this.meter.isNeeded(weights)) return true;
    return this.#measured?.held.every(({ index }) => held.some((limit) => limit.index === index)) ?? false;
  }

  /**
   * A last step that was short and lay on the face is as good as a difference, and saves a gradient. If so, this
   * reflects the tangents, which still span the face, so that the first points along that step.
   */
  #alignWithLastStep(tangents: Rows): Secant | undefined {
    const { site, units } = this.model;
    const from = this.#previous;
    if (!from || tangents.length === 0 || this.meter.accuracy > Number.EPSILON) return;
    const step = mapped(site.x, (value, j) => (value - from.x[j]) / units[j]);
    const along = Float64Array.from(tangents, (tangent) => dot(tangent, step));
    const length = along[0] > 0 ? -norm(along) : norm(along);
    const across = Math.sqrt(Math.max(dot(step, step) / length ** 2 - 1, 0));
    if (!(Math.abs(length) >= SECANT.shortest && Math.abs(length) <= SECANT.error && across <= SECANT.error)) return;
    along[0] -= length;
    const mirror = vector(step.length);
    addRows(mirror, tangents, along);
    for (const [i, tangent] of tangents.entries()) addScaled(tangent, along[i] / (along[0] * length), mirror, tangent);
    return { from, length };
  }

  /** Makes the matrix true on a face, and says whether it could. */
  *measureOn({ tangents, held }: Basis, weights: Weights): Task<boolean> {
    const { site, units } = this.model;
    const size = tangents.length;
    const known = this.#alignWithLastStep(tangents);
    // Most runs end at their first measurement, so learning from that one would be wasted.
    const truth = yield* this.meter.measure(tangents, weights, this.#measurements++ > 0, known);
    if (!truth) return false;
    this.forget();
    const matrix = yield* this.matrix(weights);
    const error = addScaled(truth, -1, congruence(matrix, tangents), truth);
    if (size > 0) {
      const n = units.length;
      const correction = rowsOf(congruence(rowsOf(error, size, size), transposed(tangents)), n, n);
      for (let j = 0; j < n; j++) addScaled(matrix[j], 1, correction[j], matrix[j]);
    }
    this.#measured = { x: site.x, matrix, units: units.slice(), held: held.slice() };
    return true;
  }
}
