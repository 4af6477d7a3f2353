import { DENSE_LIMIT, matrixOf } from "../dense.js";
import type { LinAlg } from "../linalg.js";
import type { Prepared, Subsolver } from "../seams.js";
import type { Task } from "../task.js";

/** Makes a subsolver of a method for dense matrices. A model that has none gives it by products, on first use. */
export function onMatrix(
  name: string,
  prepare: (linalg: LinAlg, matrix: Float64Array, gradient: Float64Array) => Prepared,
): Subsolver {
  return {
    name,
    start({ n, linalg }) {
      if (n > DENSE_LIMIT) {
        throw new RangeError(
          `The ${name} subsolver is limited to ${DENSE_LIMIT} variables, and this problem has ${n}. ` +
            "Give lanczos() as subsolver, and for a quasi-Newton model as verifier.subsolver too.",
        );
      }
      return {
        prepare({ gradient, model, geometry }) {
          if (geometry) throw new TypeError(`The ${name} subsolver cannot work on a manifold. Use lanczos().`);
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
