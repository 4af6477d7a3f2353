import type { LinAlg } from "../../algebra/linalg.js";
import type { Task } from "../../evaluation/task.js";
import { DENSE_LIMIT, matrixOf } from "../../model/dense.js";
import type { Subsolver } from "../../run/parts.js";
import type { Prepared } from "../seam.js";

/** Makes a subsolver of a method for dense matrices. A model that has none gives it by products, on first use. */
export function onMatrix(
  name: string,
  prepare: (linalg: LinAlg, matrix: Float64Array, gradient: Float64Array) => Prepared,
): Subsolver {
  return {
    name,
    start({ n, linalg, domain }) {
      const refuseManifold = (): never => {
        throw new TypeError(`The ${name} subsolver cannot work on a manifold. Use lanczos().`);
      };
      if (domain.curved) refuseManifold();
      if (n > DENSE_LIMIT) {
        throw new RangeError(
          `The ${name} subsolver is limited to ${DENSE_LIMIT} variables, and this problem has ${n}. ` +
            "Use lanczos(), or leave the subsolver to the solver.",
        );
      }
      return {
        prepare({ gradient, model, geometry }) {
          if (geometry) refuseManifold();
          if (model.dense) return prepare(linalg, model.dense, gradient);
          let prepared: Prepared | undefined;
          function* filled(): Task<Prepared> {
            prepared ??= prepare(linalg, yield* matrixOf(model), gradient);
            return prepared;
          }
          return {
            *solve(regularizer, tolerance) {
              return yield* (yield* filled()).solve(regularizer, tolerance);
            },
            *lowest() {
              return yield* (yield* filled()).lowest();
            },
          };
        },
      };
    },
  };
}
