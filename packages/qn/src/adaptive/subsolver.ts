import {
  automaticSubsolver,
  done,
  dot,
  type Model,
  multiplyDense,
  norm,
  type Prepared,
  type Subsolver,
  scaled,
} from "@arcopt/core";
import type { UpdatableFactor } from "./factor.js";

/** A dense model that brings its own factor. A selection of its variables has none. */
export interface FactoredModel extends Model {
  readonly factor?: UpdatableFactor;
}

/** Newton's step cut to this fraction still gains a fifth of all that the model promises. */
const SHORTEST = 0.1;

/** Newton's step from the model's own factor, cut to the radius. Any other subproblem goes to `automaticSubsolver`. */
export function factorSubsolver(): Subsolver {
  const fallback = automaticSubsolver();
  return {
    name: "updated factor",
    start(run) {
      const uphill = new Float64Array(run.n);
      const step = new Float64Array(run.n);
      /** Writes `B⁻¹g`, and says whether the factor still agrees with the matrix along it. */
      function solveWith(factor: UpdatableFactor, matrix: Float64Array, gradient: Float64Array): boolean {
        if (!factor.definite) return false;
        factor.solve(gradient, uphill);
        multiplyDense(matrix, uphill, step);
        return Math.abs(dot(uphill, step) / dot(uphill, gradient) - 1) < 0.01;
      }
      return {
        prepare(subproblem): Prepared {
          const { gradient, model, geometry } = subproblem;
          const { factor, dense } = model as FactoredModel;
          let prepared: Prepared | undefined;
          const general = (): Prepared => (prepared ??= run.use(fallback).prepare(subproblem));
          if (!factor?.definite || !dense || geometry) return general();
          if (!solveWith(factor, dense, gradient)) {
            factor.set(dense);
            if (!solveWith(factor, dense, gradient)) return general();
          }
          const length = norm(uphill);
          const descent = dot(gradient, uphill);
          return {
            solve(regularizer, tolerance) {
              const t = regularizer.fixed ? 0 : Math.min(regularizer.length(0) / length, 1);
              if (!(t >= SHORTEST)) return general().solve(regularizer, tolerance);
              scaled(-t, uphill, step);
              return done({
                step,
                lambda: 0,
                norm: t * length,
                slope: -t * descent,
                reduction: t * descent * (1 - t / 2),
              });
            },
            lowest: () => general().lowest(),
          };
        },
      };
    },
  };
}
