import { addScaled, type Task } from "@arcopt/core";
import type { Linearization } from "../step/linearization.js";
import type { Site } from "../step/site.js";
import type { Basis } from "../subproblem/basis.js";
import { congruence } from "../subproblem/congruence.js";
import { type Rows, rowsOf, transposed } from "../subproblem/matrix.js";
import type { Held } from "../subproblem/program.js";
import { mapped } from "../subproblem/vectors.js";
import type { LagrangianCurvature, Weights } from "./lagrangian.js";
import type { CurvatureMeter } from "./measure.js";

/** Measured curvature stays in use until a variable has moved by this share of its size. */
const MEASURE_REACH = 1e-3;

/** The model's matrix at the current site, in the model's units. It is built once, and on demand made true on a face. */
export class ModelHessian {
  #matrix?: Rows;
  #measurements = 0;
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
    if (this.#measured?.x.every((from, j) => Math.abs(next.x[j] - from) <= MEASURE_REACH * units[j])) return;
    this.forget();
    this.curvature.learn(site, next, weights.rows, units);
  }

  /** Whether the matrix is true on the face of these limits. */
  isTrueOn(held: readonly Held[], weights: Weights): boolean {
    if (!this.meter.isNeeded(weights)) return true;
    return this.#measured?.held.every(({ index }) => held.some((limit) => limit.index === index)) ?? false;
  }

  /** Makes the matrix true on a face, and says whether it could. */
  *measureOn({ tangents, held }: Basis, weights: Weights): Task<boolean> {
    const { site, units } = this.model;
    const size = tangents.length;
    // Most runs end at their first measurement, so learning from that one would be wasted.
    const truth = yield* this.meter.measure(tangents, weights, this.#measurements++ > 0);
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
