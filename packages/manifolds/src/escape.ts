// A search for lower points that the metric hides, as it does next to a singular positive definite matrix.
import { addScaled, maxNorm, type Run, type StepRecord, type Strategy, scaled, type Task } from "@arcopt/core";
import type { Derivatives } from "./derivatives.js";
import { lengthIn, type Manifold } from "./manifold.js";

/** Each trial goes this many times as far as the last. The first is this long, since the model sees what is nearer. */
const GROWTH = 100;

/** Goes out along a ray until `f` rises. If it fell before that, the lowest point is left in `run.trial`. */
function* followRay(run: Run, ray: Float64Array, first: number): Task<boolean> {
  const { point, trial, noise } = run;
  let best = { length: 0, f: point.f };
  for (let length = first; length > 0 && length < Infinity; length *= GROWTH) {
    addScaled(point.x, length, ray, trial.x);
    const f = yield* run.evaluateTrial();
    if (!(f <= best.f + noise)) break;
    if (f < best.f - noise) best = { length, f };
  }
  if (best.length === 0) return false;
  addScaled(point.x, best.length, ray, trial.x);
  trial.f = best.f;
  return true;
}

/** Tries each ray that the manifold offers at the run's point, and says whether one led to a lower point. */
export function* escapeAlongRays(run: Run, manifold: Manifold, derivatives: Derivatives): Task<boolean> {
  const { x, gradient } = run.point;
  const space = manifold.at(x, run.linalg);
  // Differences take steps as tiny as the entries, and a Riemannian gradient has lost the slope that matters here.
  const informative = derivatives === "euclidean" && run.evaluator.offers.gradient;
  for (const ray of space.rays?.(informative ? gradient : undefined) ?? []) {
    scaled(1 / maxNorm(ray), ray, ray);
    // The length overflows in the metric of an eigenvalue below 1e-154.
    const first = GROWTH / Math.min(lengthIn(space, ray), Number.MAX_VALUE);
    if (yield* followRay(run, ray, first)) return true;
  }
  return false;
}

/** A straight move has no model, and so none of a model's figures. */
const ESCAPE: StepRecord = {
  kind: "escape",
  accepted: true,
  rho: Number.NaN,
  predictedReduction: Number.NaN,
  stepNorm: Number.NaN,
  lambda: Number.NaN,
  weight: Number.NaN,
};

/**
 * Tries the domain's escape at iterations 0, 1, 2, 4, 8 and so on. The convergence test tries it only at the end, and
 * a run could creep along the edge for thousands of iterations before that.
 */
export function escapingEarly(strategy: Strategy): Strategy {
  const { withControl } = strategy;
  return {
    name: strategy.name,
    withControl: withControl && ((control) => escapingEarly(withControl(control))),
    start(run) {
      const state = run.use(strategy);
      let next = 0;
      function* iterate(): Task<StepRecord> {
        if (run.iteration >= next) {
          next = 2 * run.iteration;
          if (run.domain.escape && (yield* run.domain.escape()) && (yield* run.differentiateTrial())) {
            run.accept();
            state.refresh?.();
            return ESCAPE;
          }
        }
        return yield* state.iterate();
      }
      return { local: state.local, refresh: () => state.refresh?.(), iterate };
    },
  };
}
