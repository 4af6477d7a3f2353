import { type Control, classicalControl, Halt, lanczos, type Subsolver } from "@arcopt/core";
import { checkManifold, type Manifold } from "./manifold.js";

/** Ends the run when a step is asked for after one that used up the Lanczos vectors. */
function untilExhausted(subsolver: Subsolver): Subsolver {
  return {
    name: subsolver.name,
    start(run) {
      const state = subsolver.start(run);
      let exhausted = false;
      return {
        prepare(subproblem) {
          const prepared = state.prepare(subproblem);
          return {
            lowest: () => prepared.lowest(),
            *solve(regularizer, tolerance) {
              if (regularizer.fixed !== undefined) return yield* prepared.solve(regularizer, tolerance);
              if (exhausted) {
                const message = "The last step used all Lanczos vectors. Give subsolver: lanczos() to go on.";
                throw new Halt({ status: "stopped", reason: "lanczos-vectors", message });
              }
              const step = yield* prepared.solve(regularizer, tolerance);
              exhausted = step?.truncated === true;
              return step;
            },
          };
        },
      };
    },
  };
}

/** The defaults of Manopt.jl's `adaptive_regularization_with_cubics`, to spread into the options of `minimizeOn`. */
export function manoptDefaults(manifold: Manifold): {
  control: Control;
  subsolver: Subsolver;
  maxIterations: number;
  gradientTolerance: number;
} {
  checkManifold(manifold);
  const sigma = 100 / Math.sqrt(manifold.dimension || 1);
  return {
    control: classicalControl({ sigma, minSigma: 1e-10, shrink: 0.1, penalized: false, regularization: 1e3 }),
    subsolver: untilExhausted(lanczos({ theta: 0.5, maxVectors: 200 })),
    maxIterations: 40,
    gradientTolerance: 1e-9,
  };
}
