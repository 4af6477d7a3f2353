import { drive, lanczos, type Objective, type ObjectiveOrFunction, type Subsolver, toVector } from "@arcopt/core";
import { lengthIn, type Manifold, type TangentSpace } from "./manifold.js";

/** The model `⟨g, s⟩ + ½⟨Hs, s⟩ + σ‖s‖³/3` on a tangent space. Its derivatives are Riemannian. */
export interface TangentModel extends Pick<TangentSpace, "inner" | "project"> {
  readonly x: Float64Array;
  readonly gradient: Float64Array;
  hessianProduct(v: ArrayLike<number>): Float64Array;
  readonly sigma: number;
  /** The longest step that the control allows. Infinity under the default one. */
  readonly radius: number;
}

/** Gives a tangent vector at which the model is low. */
export type SubsolverFunction = (model: TangentModel) => ArrayLike<number>;

/** A subsolver whose steps are the caller's. Lanczos still makes the check for negative curvature. */
export function customSubsolver(
  solve: SubsolverFunction,
  objective: ObjectiveOrFunction<Objective>,
  manifold: Manifold,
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
              const answer = solve({
                x: run.point.x.slice(),
                gradient: gradient.slice(),
                hessianProduct,
                sigma,
                radius: regularizer.length(Infinity),
                inner: (u, v) => space.inner(u, v),
                project: (v) => space.project(v),
              });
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
