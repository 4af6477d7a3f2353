import { type Curvature, type CurvatureState, checkOptions, done, evaluateSparseHessian, is } from "@arcopt/core";
import { Assembler, SparseMatrix } from "./matrix.js";
import { sparseSubsolver } from "./subsolvers.js";
import { Triangle } from "./triangle.js";

/** The objective's `sparseHessian`. Its pattern may change from call to call, at the price of a new analysis. */
export function exactSparseHessian(): Curvature {
  return {
    name: "sparse",
    subsolver: sparseSubsolver(),
    start(run) {
      if (!run.evaluator.offers.sparseHessian) {
        throw new TypeError("exactSparseHessian() needs an objective with sparseHessian.");
      }
      const assembler = new Assembler("sparseHessian");
      return {
        accuracy: Number.EPSILON,
        *model() {
          return assembler.assemble(run.n, yield* evaluateSparseHessian(run), true);
        },
      };
    },
  };
}

/** The model `factor() · I`. */
function multipleOfIdentity(n: number, factor: () => number): CurvatureState {
  const matrix = new SparseMatrix(Triangle.of(n, { rows: [], columns: [] }));
  return {
    model() {
      matrix.values.fill(factor());
      return done(matrix);
    },
  };
}

/** `B = 0`: steepest descent, with the length that the regularization gives. */
export function linearModel(): Curvature {
  return { name: "linear", start: ({ n }) => multipleOfIdentity(n, () => 0) };
}

export interface ScaledIdentityOptions {
  /** A fixed `γ`. By default it starts at 0 and follows the curvature along the last step. */
  factor?: number;
}

/** `B = γI`, with the `γ = sᵀy / sᵀs` of Barzilai and Borwein (1988) unless it is fixed. */
export function scaledIdentity(options: ScaledIdentityOptions = {}): Curvature {
  const { factor } = checkOptions("scaledIdentity", options, { factor: is.positive });
  return {
    name: "scaled identity",
    start({ n }) {
      let gamma = factor ?? 0;
      const state = multipleOfIdentity(n, () => gamma);
      if (factor !== undefined) return state;
      return {
        ...state,
        learn(from, to, { accepted }) {
          if (!accepted) return done(false);
          let [sy, ss] = [0, 0];
          for (let i = 0; i < n; i++) {
            const s = to.x[i] - from.x[i];
            sy += s * (to.gradient[i] - from.gradient[i]);
            ss += s * s;
          }
          if (Number.isFinite(sy / ss)) gamma = Math.max(sy / ss, 0);
          return done(true);
        },
      };
    },
  };
}
