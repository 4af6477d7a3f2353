import { lift, type Subproblem, selectSubproblem } from "./model.js";
import type { Domain, DomainState, Stepper, SubsolverState } from "./seams.js";
import { addScaled, maxNorm } from "./vector.js";

/** Steps from `x` on one subproblem, for a domain in which every such step can be taken. */
export function stepOn(domain: DomainState, x: Float64Array, face: Subproblem, subsolver: SubsolverState): Stepper {
  const prepared = subsolver.prepare(face);
  const lifted = face.embedding && new Float64Array(x.length);
  return function* (regularizer, out) {
    const found = yield* prepared.solve(regularizer);
    if (!found) return;
    if (lifted) lift(face, found.step, lifted);
    domain.move(x, lifted ?? found.step, 1, out);
    return lifted ? { ...found, step: lifted } : found;
  };
}

const space: DomainState = {
  move: (x, step, length, out) => void addScaled(x, length, step, out),
  stationarity: ({ gradient }) => maxNorm(gradient),
  faces: ({ gradient }, model, scale) => [selectSubproblem(gradient, model, { scale })],
  restrict: ({ x, gradient }, model, subsolver, scale) =>
    stepOn(space, x, selectSubproblem(gradient, model, { scale }), subsolver),
};

/** No constraints. */
export const wholeSpace: Domain = { name: "space", start: () => space };
