// The curvatures that can vouch for the Hessian: the objective's own, and differences of its gradient.

import { done } from "../evaluation/task.js";
import type { Callback } from "../input/objective.js";
import { checkOptions, is } from "../input/validate.js";
import type { Curvature, Run } from "../run/parts.js";
import { checkDenseSize, denseModel } from "./dense.js";
import { type DifferenceOptions, differenceHessian, differenceProduct } from "./differences.js";

function need(run: Run, callback: Callback, part: string): void {
  if (!run.evaluator.offers[callback]) throw new TypeError(`${part} needs an objective with ${callback}.`);
}

/** The objective's dense `hessian`. */
export function exactHessian(): Curvature {
  return {
    name: "exact",
    start(run) {
      need(run, "hessian", "exactHessian()");
      checkDenseSize(run.n);
      return {
        accuracy: Number.EPSILON,
        *model() {
          return denseModel(yield* run.evaluator.hessian(), run.n);
        },
      };
    },
  };
}

/** The objective's `hessianProduct`. */
export function exactProducts(): Curvature {
  return {
    name: "products",
    start(run) {
      need(run, "hessianProduct", "exactProducts()");
      return {
        accuracy: Number.EPSILON,
        model: () => done({ n: run.n, multiply: (v, out) => run.evaluator.hessianProduct(v, out) }),
      };
    },
  };
}

/** A dense Hessian from `n` differences of the gradient at every point. */
export function finiteDifferenceHessian(options: DifferenceOptions = {}): Curvature {
  checkOptions("finiteDifferenceHessian", options, { central: is.boolean, step: is.positive });
  return {
    name: "differences",
    start(run) {
      checkDenseSize(run.n);
      const matrix = new Float64Array(run.n * run.n);
      return {
        get accuracy() {
          return Math.sqrt(run.evaluator.gradientAccuracy);
        },
        *model(point) {
          yield* differenceHessian(run, point, matrix, options);
          return denseModel(matrix, run.n);
        },
      };
    },
  };
}

/** Hessian products from one difference of the gradient each. */
export function finiteDifferenceProducts(): Curvature {
  return {
    name: "difference products",
    start(run) {
      const product = differenceProduct(run);
      return {
        get accuracy() {
          return Math.sqrt(run.evaluator.gradientAccuracy);
        },
        model: (point) => done({ n: run.n, multiply: (v, out) => product(point, v, out) }),
      };
    },
  };
}
