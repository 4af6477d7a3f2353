import {
  addScaled,
  checkOptions,
  dot,
  is,
  type LinAlg,
  lanczos,
  maxNorm,
  type Regularizer,
  type Step,
  type Subproblem,
  type Subsolver,
  scaled,
  solveSpectral,
  type Task,
} from "@arcopt/core";
import { lengthIn } from "./manifold.js";

export interface ConjugateGradientOptions {
  /** Stop when the model's gradient is this fraction of `‖g‖`. Default 0.01. */
  tolerance?: number;
  /** The most Hessian products for one step. Default 1000. */
  maxIterations?: number;
}

/**
 * Nonlinear conjugate gradients on the regularized model. Its steps need seven vectors however many iterations they
 * take, but unlike Lanczos it starts again after a rejection.
 */
export function conjugateGradients(options: ConjugateGradientOptions = {}): Subsolver {
  checkOptions("conjugateGradients", options, { tolerance: is.fraction, maxIterations: is.positiveCount });
  const { tolerance = 0.01, maxIterations = 1000 } = options;
  return {
    name: "conjugate gradients",
    start(run) {
      const probe = lanczos().start(run);
      const room = Array.from({ length: 7 }, () => new Float64Array(run.n));
      return {
        prepare(subproblem) {
          const spectral = probe.prepare(subproblem);
          if (maxNorm(subproblem.gradient) === 0) return spectral;
          const vectors = room.map((vector) => vector.subarray(0, subproblem.model.n));
          return {
            solve: (regularizer, accuracy = tolerance) =>
              descend(subproblem, regularizer, run.linalg, vectors, accuracy, maxIterations),
            lowest: () => spectral.lowest(),
          };
        },
      };
    },
  };
}

/** Replaces the first two vectors by the combinations `a` and `b` of all three. */
function recombine([u, v, w]: Float64Array[], a: Float64Array, b: Float64Array): void {
  for (let i = 0; i < u.length; i++) {
    const first = a[0] * u[i] + a[1] * v[i] + a[2] * w[i];
    v[i] = b[0] * u[i] + b[1] * v[i] + b[2] * w[i];
    u[i] = first;
  }
}

/**
 * The locally optimal form (Knyazev, 2001): each iterate minimizes the model over the last iterate, the last move and
 * the residual. That needs no line search and serves every regularizer.
 */
function* descend(
  { gradient, model, geometry }: Subproblem,
  regularizer: Regularizer,
  linalg: LinAlg,
  room: Float64Array[],
  tolerance: number,
  maxIterations: number,
): Task<Step | undefined> {
  const space = geometry ?? { inner: dot };
  // Orthonormal: along the iterate, across it in the plane of the last move, and along the residual.
  const basis = room.slice(0, 3).map((vector) => vector.fill(0));
  const products = room.slice(3, 6).map((vector) => vector.fill(0));
  const residual = basis[2];
  residual.set(gradient);
  let length = lengthIn(space, gradient);
  const goal = tolerance * length;
  let live = [2];
  for (let iteration = 1; ; iteration++) {
    yield* model.multiply(scaled(1 / length, residual, residual), products[2]);
    const m = live.length;
    const small = new Float64Array(m * m);
    for (let i = 0; i < m; i++) {
      for (let j = 0; j <= i; j++) small[i * m + j] = small[j * m + i] = space.inner(basis[live[j]], products[live[i]]);
    }
    const { values, vectors } = linalg.eig(small, m);
    const slopes = Float64Array.from(live, (k) => space.inner(basis[k], gradient));
    const rotated = values.map((_, k) => dot(vectors.subarray(k * m, (k + 1) * m), slopes));
    const found = solveSpectral(values, rotated, regularizer);
    if (!found) return;

    const along = new Float64Array(3);
    for (let k = 0; k < m * m; k++) along[live[k % m]] += (vectors[k] * found.step[Math.floor(k / m)]) / found.norm;
    if (!(found.norm > 0)) return { ...found, step: room[6].fill(0) };
    const turn = m === 1 ? 0 : Math.hypot(along[1], along[2]);
    const across = along.map((entry, k) => (turn === 0 ? 0 : k === 0 ? -turn : (along[0] * entry) / turn));
    recombine(basis, along, across);
    recombine(products, along, across);
    live = turn === 0 ? [0, 2] : [0, 1, 2];

    addScaled(gradient, found.norm, products[0], residual);
    // Removing the part within the basis also removes λs. The second pass clears what rounding left.
    for (const k of [0, 1, 0, 1]) addScaled(residual, -space.inner(basis[k], residual), basis[k], residual);
    geometry?.project(residual);
    length = lengthIn(space, residual);
    const exact = length <= goal || (m === (geometry?.dimension ?? model.n) && m < 3);
    if (exact || iteration >= maxIterations) {
      return { ...found, step: scaled(found.norm, basis[0], room[6]), truncated: !exact };
    }
  }
}
