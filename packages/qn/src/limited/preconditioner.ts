import { checkOptions, done, type Point, type Preconditioner, restrictInverse } from "@arcopt/core";
import { type LimitedMemoryOptions, MEMORY, memoryRule, SKIP_TOLERANCE } from "./curvatures.js";
import { History } from "./history.js";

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
        // The inverse starts from the identity, so that lengths keep their units.
        history.applyInverse(out, 1);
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
