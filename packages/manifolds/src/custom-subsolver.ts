import { drive, lanczos, type Objective, type ObjectiveOrFunction, type Subsolver, toVector } from "@arcopt/core";
import { lengthIn, type Manifold } from "./manifold.js";
import { type TangentModel, type TangentProblem, tangentProblem } from "./tangent-problem.js";

/** Gives a tangent vector at which the model is low. */
export type SubsolverFunction<Model extends TangentModel = TangentModel> = (model: Model) => ArrayLike<number>;

/** A subsolver whose steps are the caller's. Lanczos still makes the check for negative curvature. */
export function customSubsolver(
  solve: SubsolverFunction<TangentProblem>,
  objective: ObjectiveOrFunction<Objective>,
  manifold: Manifold,
  initial?: Float64Array,
): Subsolver {
  return {
    name: "custom",
    start(run) {
      const probe = lanczos().start(run);
      return {
        prepare(subproblem) {
          const spectral = probe.prepare(subproblem);
          const { gradient, model } = subproblem;
          const space = manifold.at(run.point.x, run.linalg);
          function hessianProduct(v: ArrayLike<number>): Float64Array {
            const out = new Float64Array(run.n);
            drive(objective, model.multiply(toVector("hessianProduct: v", v, run.n), out));
            return out;
          }
          return {
            lowest: () => spectral.lowest(),
            *solve(regularizer, tolerance) {
              if (regularizer.fixed !== undefined) return yield* spectral.solve(regularizer, tolerance);
              const sigma = 3 * regularizer.penalty(1);
              const cubic: TangentModel = {
                x: run.point.x.slice(),
                gradient: gradient.slice(),
                hessianProduct,
                sigma,
                radius: regularizer.length(Infinity),
                inner: (u, v) => space.inner(u, v),
                project: (v) => space.project(v),
              };
              const answer = solve(tangentProblem(cubic, run.point.f, manifold, space, initial));
              const step = toVector("The subsolver's step", answer, run.n);
              space.project(step);
              const [norm, slope] = [lengthIn(space, step), space.inner(gradient, step)];
              const reduction = -slope - space.inner(step, hessianProduct(step)) / 2;
              return { step, lambda: sigma * norm, norm, slope, reduction };
            },
          };
        },
      };
    },
  };
}
