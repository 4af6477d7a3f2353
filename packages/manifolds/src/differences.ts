import { type Curvature, done, Halt, maxNorm, scaled, type Task } from "@arcopt/core";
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

      function* gradientNear(out: Float64Array): Task<boolean> {
        if (!(maxNorm(shifted) < Infinity)) return false;
        const f = run.restricted ? yield* evaluator.value(shifted) : undefined;
        return (f === undefined || Number.isFinite(f)) && (yield* evaluator.gradient(shifted, out, f));
      }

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
              if (!(yield* gradientNear(out))) continue;
              for (let i = 0; i < n; i++) out[i] = (out[i] - gradient[i]) / h;
              if (derivatives === "riemannian") space.christoffel?.(v, gradient, out);
              return;
            }
            const message = "gradient is not finite next to the current point. Check its formula and its domain.";
            throw new Halt({ status: "non-finite", reason: "gradient", message });
          }
          return done({ n, multiply });
        },
      };
    },
  };
}
