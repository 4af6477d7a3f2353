// The subsolvers that decompose a dense matrix.

import type { Eigendecomposition, HeldMatrix, LinAlg } from "../../algebra/linalg.js";
import { addScaled, maxNorm } from "../../algebra/vector.js";
import { done } from "../../evaluation/task.js";
import { checkOptions, is } from "../../input/validate.js";
import { multiplyDense } from "../../model/dense.js";
import type { Subsolver } from "../../run/parts.js";
import type { Eigenpair, Prepared, Step } from "../seam.js";
import { FactoredSolver } from "./factored.js";
import { onMatrix } from "./matrix.js";
import type { ShiftedSystem } from "./shifts.js";
import { solveSpectral } from "./spectral.js";
import { tridiagonalSystem } from "./tridiagonal-system.js";

export interface DirectOptions {
  /** The relative error allowed in the step's length. Default 1e-13. */
  tolerance?: number;
}

/** A step this near the right length is the exact step of a σ that is as good. */
export const ROUGH = 0.05;

function toleranceOf(owner: string, options: DirectOptions): number {
  return checkOptions(owner, options, { tolerance: is.fraction }).tolerance ?? 1e-13;
}

/** The backend's own `hold`, or the same from its required members. */
export function hold(linalg: LinAlg, a: Float64Array, n: number): HeldMatrix {
  return (
    linalg.hold?.(a, n) ?? {
      multiply: (v, out) => multiplyDense(a, v, out),
      chol(shift) {
        const shifted = a.slice();
        for (let i = 0; i < n; i++) shifted[i * n + i] += shift;
        return linalg.chol(shifted, n);
      },
    }
  );
}

export function denseSystem(linalg: LinAlg, a: Float64Array, n: number, held = hold(linalg, a, n)): ShiftedSystem {
  const diagonal = new Float64Array(n);
  for (let i = 0; i < n; i++) diagonal[i] = a[i * n + i];
  return {
    diagonal,
    offDiagonalSums() {
      const sums = new Float64Array(n);
      for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) if (j !== i) sums[i] += Math.abs(a[i * n + j]);
      return sums;
    },
    factor(shift) {
      const factor = shift < Infinity ? held.chol(shift) : undefined;
      return factor === undefined ? undefined : (b) => linalg.solve(factor, b);
    },
  };
}

export function prepareEigen(linalg: LinAlg, a: Float64Array, gradient: Float64Array): Prepared {
  const n = gradient.length;
  const rotated = new Float64Array(n);
  let decomposition: Eigendecomposition | undefined;
  const decompose = (): Eigendecomposition => {
    if (!decomposition) {
      decomposition = linalg.eig(a, n);
      multiplyDense(decomposition.vectors, gradient, rotated);
    }
    return decomposition;
  };
  return {
    solve(regularizer) {
      const { values, vectors } = decompose();
      const found = solveSpectral(values, rotated, regularizer);
      const step = new Float64Array(n);
      for (let k = 0; found && k < n; k++) addScaled(step, found.step[k], vectors.subarray(k * n, k * n + n), step);
      return done(found && { ...found, step });
    },
    lowest() {
      const { values, vectors } = decompose();
      return done({ value: values[0], vector: vectors.slice(0, n), norm: maxNorm(values) });
    },
  };
}

export function prepareTridiagonal(
  linalg: LinAlg,
  a: Float64Array,
  gradient: Float64Array,
  tolerance: number,
): Prepared {
  if (!linalg.tridiagonalize) return prepareEigen(linalg, a, gradient);
  const form = linalg.tridiagonalize(a, gradient.length);
  const solver = new FactoredSolver(
    tridiagonalSystem(form.diagonal, form.offDiagonal),
    form.reduce(gradient),
    tolerance,
  );
  const liftStep = (found?: Step): Step | undefined => found && { ...found, step: form.lift(found.step) };
  const liftPair = (pair: Eigenpair): Eigenpair => ({ ...pair, vector: form.lift(pair.vector) });
  return {
    solve: (regularizer, accuracy) => done(liftStep(solver.minimize(regularizer, accuracy))),
    lowest: () => done(liftPair(solver.eigenpair())),
  };
}

/** One eigendecomposition per point: the reference, at ten times the cost of a Cholesky factorization or more. */
export function eigenSubsolver(): Subsolver {
  return onMatrix("eigen", prepareEigen);
}

/** One Cholesky factorization for each `λ` tried. It keeps its accuracy however badly the variables are scaled. */
export function choleskySubsolver(options: DirectOptions = {}): Subsolver {
  const tolerance = toleranceOf("choleskySubsolver", options);
  return onMatrix("cholesky", (linalg, a, g) => new FactoredSolver(denseSystem(linalg, a, g.length), g, tolerance));
}

/** One reduction to tridiagonal form per point, after which each `λ` costs O(n). It uses `eig` if the backend has none. */
export function tridiagonalSubsolver(options: DirectOptions = {}): Subsolver {
  const tolerance = toleranceOf("tridiagonalSubsolver", options);
  return onMatrix("tridiagonal", (linalg, a, g) => prepareTridiagonal(linalg, a, g, tolerance));
}
