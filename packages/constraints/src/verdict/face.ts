import { dot, type LinAlg } from "@arcopt/core";
import type { Course } from "../step/course.js";
import { congruence, products } from "../subproblem/congruence.js";
import { addRows, largestEntry, type Rows, rowsOf, transposed } from "../subproblem/matrix.js";
import type { Held } from "../subproblem/program.js";
import { copyOf, vector } from "../subproblem/vectors.js";

/** An eigenvector of the Hessian on a face. */
export interface Axis {
  readonly direction: Float64Array;
  readonly curvature: number;
}

/** Curvature below this share of the largest is in doubt, and so is any below this many times the error of a measurement. */
const FLAT = 1e-7;
const MEASURE_ERRORS = 10;
/** On the way to an inflection the curvature fades, to less than this share of the change of `f` since the start. */
const FADED = 1e-5;

/** A Hessian on the face of some limits. It is valid until the solver's basis changes. */
export class FaceCurvature {
  readonly tangents: Rows;
  /** The curvature that cannot be told from zero. */
  readonly error: number;
  /** The upward curvature below which a direction may still lead down. */
  readonly flatness: number;
  readonly #matrix: Float64Array;
  readonly #linalg: LinAlg;

  /** `slope` is the size of the gradient, beside which curvature may be negligible too. */
  constructor(course: Course, hessian: Rows, held: readonly Held[], slope: number) {
    const { solver, model, run, second, weights, site, start, restoring } = course;
    const measured = second.meter.isNeeded(weights);
    const share = Math.max(FLAT, measured ? MEASURE_ERRORS * Math.sqrt(second.meter.accuracy) : 0);
    solver.face.select(model, held);
    this.tangents = solver.face.tangents;
    this.error = share * (largestEntry(hessian) + slope);
    // At the start nothing tells whether a measured curvature is more than the error of its differences.
    const change = restoring ? 0 : Math.abs(start.f - site.f) || (measured ? Infinity : 0);
    this.flatness = Math.max(this.error, FADED * change);
    this.#matrix = congruence(hessian, this.tangents);
    this.#linalg = run.linalg;
  }

  /** Whether every direction is clearly curved upwards. A factorization tells that sooner than `axes`. */
  get isBowl(): boolean {
    const size = this.tangents.length;
    const lowered = copyOf(this.#matrix);
    for (let i = 0; i < size; i++) lowered[i * size + i] -= this.flatness;
    return size === 0 || (this.flatness < Infinity && this.#linalg.chol(lowered, size) !== undefined);
  }

  /** In a bowl, the step along the face from its minimum to the current point. */
  offset(gradient: Float64Array): Float64Array {
    const { tangents } = this;
    const step = vector(gradient.length);
    if (tangents.length === 0) return step;
    const slopes = Float64Array.from(tangents, (tangent) => dot(tangent, gradient));
    addRows(step, tangents, this.#linalg.solve(this.#linalg.chol(this.#matrix, tangents.length), slopes));
    return step;
  }

  /** The eigenvectors, lowest first. */
  axes(): Axis[] {
    const { tangents } = this;
    const size = tangents.length;
    if (size === 0) return [];
    const { values, vectors } = this.#linalg.eig(this.#matrix, size);
    const directions = products(rowsOf(vectors, size, size), transposed(tangents));
    return rowsOf(directions, size, tangents[0].length).map((direction, k) => ({ direction, curvature: values[k] }));
  }
}
