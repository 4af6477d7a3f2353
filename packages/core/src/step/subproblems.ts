// The subproblems on their own, for callers with a gradient and a matrix.

import type { LinAlg } from "../algebra/linalg.js";
import { maxNorm } from "../algebra/vector.js";
import { readMatrix } from "../input/answers.js";
import type { MatrixLike } from "../input/objective.js";
import { checkOptions, checkValue, is, toVector } from "../input/validate.js";
import { checkDenseSize, symmetrize } from "../model/dense.js";
import { cubic, type Regularizer, trustRegion } from "./regularizers.js";
import type { Step } from "./seam.js";
import { prepareEigen } from "./subsolvers/direct.js";

export interface SubproblemSolution {
  step: Float64Array;
  /** The multiplier in `(H + λI) s = −g`. */
  lambda: number;
  /** By how much the model falls, its regularization term included. */
  predictedReduction: number;
}

function solve(g: ArrayLike<number>, H: MatrixLike, regularizer: Regularizer, options: { linalg: LinAlg }) {
  const { linalg } = checkOptions("the subproblem", options, { linalg: null });
  checkValue("linalg", linalg, is.part("eig"));
  const gradient = toVector("g", g);
  const n = gradient.length;
  checkDenseSize(n);
  const matrix = new Float64Array(n * n);
  readMatrix("H", H ?? null, n, matrix);
  const asymmetry = symmetrize(matrix, n);
  if (!(asymmetry <= 0.01 * maxNorm(matrix))) throw new RangeError("H must be finite and symmetric.");
  const { step, lambda, norm, reduction } = prepareEigen(linalg, matrix, gradient).solve(regularizer).next()
    .value as Step;
  return { step, lambda, predictedReduction: reduction - regularizer.penalty(norm) };
}

/** The global minimizer of `gᵀs + ½ sᵀHs + σ‖s‖³/3`. */
export function solveCubic(
  g: ArrayLike<number>,
  H: MatrixLike,
  sigma: number,
  options: { linalg: LinAlg },
): SubproblemSolution {
  checkValue("sigma", sigma, is.positive);
  return solve(g, H, cubic(sigma), options);
}

/** The global minimizer of `gᵀs + ½ sᵀHs` over `‖s‖ ≤ radius`. */
export function solveTrustRegion(
  g: ArrayLike<number>,
  H: MatrixLike,
  radius: number,
  options: { linalg: LinAlg },
): SubproblemSolution {
  checkValue("radius", radius, is.positive);
  return solve(g, H, trustRegion(radius), options);
}
