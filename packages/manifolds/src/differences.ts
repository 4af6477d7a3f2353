import { type Curvature, done, gradientNear, maxNorm, notFinite, scaled, type Task } from "@arcopt/core";
import { type Derivatives, naturalStep } from "./derivatives.js";
import type { Manifold } from "./manifold.js";

/** Hessian products from a difference of the gradient along the retraction, so that no call leaves the manifold. */
export function retractedDifferences(manifold: Manifold, derivatives: Derivatives): Curvature {
  return {
    name: "difference products",
    start(run) {
      const { n, evaluator } = run;
      const step = new Float64Array(n);
      const shifted = new Float64Array(n);

      return {
        get accuracy() {
          return Math.sqrt(evaluator.gradientAccuracy);
        },
        model({ x, gradient }) {
          const space = manifold.at(x, run.linalg);
          function* multiply(v: Float64Array, out: Float64Array): Task<void> {
            if (maxNorm(v) === 0) return void out.fill(0);
            const length = Math.sqrt(evaluator.gradientAccuracy) * naturalStep(space, x, v);
            for (const h of [length, -length, length / 1000]) {
              space.retract(scaled(h, v, step), shifted);
              if (!(maxNorm(shifted) < Infinity && (yield* gradientNear(run, shifted, out)))) continue;
              for (let i = 0; i < n; i++) out[i] = (out[i] - gradient[i]) / h;
              if (derivatives === "riemannian") space.christoffel?.(v, gradient, out);
              return;
            }
            throw notFinite("gradient", "next to the current point");
          }
          return done({ n, multiply });
        },
      };
    },
  };
}
