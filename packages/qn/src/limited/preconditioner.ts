import { addScaled, checkOptions, done, dot, type Point, type Preconditioner, restrictInverse } from "@arcopt/core";
import { type LimitedMemoryOptions, MEMORY, memoryRule, SKIP_TOLERANCE } from "./curvatures.js";
import { History, type Pair } from "./history.js";

/** Nocedal's two-loop recursion, in place. The inverse is scaled to start from `I`, so that lengths keep their units. */
function applyInverse(pairs: Pair[], v: Float64Array): void {
  if (pairs.length === 0) return;
  const last = pairs[pairs.length - 1];
  const weights: number[] = [];
  for (let k = pairs.length - 1; k >= 0; k--) {
    weights[k] = dot(pairs[k].s, v) / pairs[k].cosine;
    addScaled(v, -weights[k], pairs[k].y, v);
  }
  for (const [k, { s, y, ratio, cosine }] of pairs.entries()) {
    addScaled(v, (weights[k] * last.ratio) / last.cosine / ratio - dot(y, v) / cosine, s, v);
  }
}

/** Preconditions Lanczos with the L-BFGS matrix of the run's latest steps. It costs no evaluations. */
export function limitedMemoryPreconditioner(options: Pick<LimitedMemoryOptions, "memory"> = {}): Preconditioner {
  const { memory = MEMORY } = checkOptions("limitedMemoryPreconditioner", options, { memory: memoryRule });
  return {
    name: "limited memory",
    start(run) {
      const { n, scale } = run;
      const history = new History(run, memory);
      const restrict = restrictInverse(run, (v, out) => {
        out.set(v);
        for (let i = 0; scale && i < n; i++) out[i] *= scale[i];
        applyInverse(history.pairs, out);
        for (let i = 0; scale && i < n; i++) out[i] *= scale[i];
        return done(undefined);
      });
      let previous: Point | undefined;
      return {
        prepare(subproblem) {
          const { point } = run;
          const pair = previous && history.measure(previous, point);
          if (pair && pair.cosine > SKIP_TOLERANCE) history.push(pair);
          previous ??= { x: new Float64Array(n), f: point.f, gradient: new Float64Array(n) };
          previous.x.set(point.x);
          previous.gradient.set(point.gradient);
          return done(restrict(subproblem));
        },
      };
    },
  };
}
