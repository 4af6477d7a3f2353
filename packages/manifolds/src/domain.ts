import {
  type Domain,
  type DomainState,
  type Model,
  maxNorm,
  norm,
  type Point,
  type Subproblem,
  scaled,
  stepOn,
} from "@arcopt/core";
import { type Derivatives, toGradient, toProduct } from "./derivatives.js";
import { escapeAlongRays } from "./escape.js";
import { lengthIn, type Manifold } from "./manifold.js";

/** How the size of the Riemannian gradient is measured: by its largest component, or by its length in the metric. */
export type GradientMeasure = "largest" | "norm";

/** The manifold as the solver sees it: each subproblem lives on a tangent space, and a step is retracted. */
export function manifoldDomain(manifold: Manifold, derivatives: Derivatives, measure: GradientMeasure): Domain {
  const { size, dimension } = manifold;
  return {
    name: manifold.name,
    start(run) {
      const { linalg } = run;
      const scratch = new Float64Array(size);
      const slope = new Float64Array(size);

      function locate({ x, gradient }: Point, out: Float64Array) {
        const space = manifold.at(x, linalg);
        out.set(gradient);
        return { space, gradient: dimension === 0 ? out.fill(0) : toGradient(space, derivatives, out) };
      }

      function subproblem(point: Point, model: Model): Subproblem {
        const { space, gradient } = locate(point, slope);
        const convert = toProduct(space, derivatives, point.gradient);
        return {
          gradient,
          model: {
            n: size,
            *multiply(v, out) {
              yield* model.multiply(v, out);
              convert(v, out);
            },
          },
          geometry: {
            dimension,
            inner: (u, v) => space.inner(u, v),
            project: (v) => space.project(v),
            randomize: (v) => space.randomize?.(v),
          },
        };
      }

      const state: DomainState = {
        curved: true,
        move: (x, step, length, out) => manifold.at(x, linalg).retract(scaled(length, step, scratch), out),
        typical: (x, out) => manifold.typical?.(x, out),
        escape: () => escapeAlongRays(run, manifold, derivatives),
        stationarity(point) {
          const { space, gradient } = locate(point, scratch);
          const largest = maxNorm(gradient);
          if (largest === 0) return 0;
          // In the metric's units: the entries alone would vanish near a singular positive definite matrix.
          const length = norm(gradient);
          for (let i = 0; i < size; i++) gradient[i] /= length;
          return (measure === "norm" ? length : largest) * lengthIn(space, gradient);
        },
        faces: (point, model) => (dimension === 0 ? [] : [subproblem(point, model)]),
        restrict: (point, model, subsolver) => stepOn(state, point.x, subproblem(point, model), subsolver),
        report: (point) => ({ gradient: locate(point, new Float64Array(size)).gradient }),
      };
      return state;
    },
  };
}
