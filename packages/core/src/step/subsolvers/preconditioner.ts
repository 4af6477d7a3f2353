import { done, type Task } from "../../evaluation/task.js";
import type { Subproblem } from "../../model/model.js";
import type { Part, Run } from "../../run/parts.js";

/** `out = M⁻¹r`, for a positive definite `M`. It leaves `r` unchanged. */
export type Inverse = (r: Float64Array, out: Float64Array) => Task<void>;

/** Approximates each subproblem's matrix by an `M` that is easy to invert. Steps are then measured by `√(sᵀMs)`. */
export type Preconditioner = Part<{ prepare(subproblem: Subproblem): Task<Inverse> }>;

/** Carries an inverse in the whole problem's variables over to the variables of any subproblem. */
export function restrictInverse(
  { n, scale }: Pick<Run, "n" | "scale">,
  inverse: Inverse,
): (subproblem: Subproblem) => Inverse {
  let room: Float64Array[] | undefined;
  // The embedding multiplies by `scale` on each side, where an inverse must divide.
  const unscale = (v: Float64Array): void => {
    for (let i = 0; scale && i < n; i++) v[i] /= scale[i] * scale[i];
  };
  return function restrict({ embedding, rescales }): Inverse {
    if (rescales) {
      const [outer, v] = [restrict(rescales.subproblem), rescales.scale.slice()];
      return function* (r, out) {
        for (let i = 0; i < v.length; i++) v[i] = r[i] / rescales.scale[i];
        yield* outer(v, out);
        for (let i = 0; i < v.length; i++) out[i] /= rescales.scale[i];
      };
    }
    if (!embedding) return inverse;
    room ??= [new Float64Array(n), new Float64Array(n)];
    const [lifted, image] = room;
    return function* (r, out) {
      embedding.lift(r, lifted);
      unscale(lifted);
      yield* inverse(lifted, image);
      unscale(image);
      embedding.reduce(image, out);
    };
  };
}

/** The objective's `precondition` callback. */
export const objectivePreconditioner: Preconditioner = {
  name: "objective",
  start(run) {
    const restrict = restrictInverse(run, (r, out) => run.evaluator.precondition(r, out));
    return { prepare: (subproblem) => done(restrict(subproblem)) };
  },
};
