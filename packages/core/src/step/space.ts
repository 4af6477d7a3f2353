import { addScaled, maxNorm } from "../algebra/vector.js";
import type { Task } from "../evaluation/task.js";
import { lift, type Subproblem, selectSubproblem } from "../model/model.js";
import type { Domain } from "../run/parts.js";
import type { DomainState, Stepper } from "./domain.js";
import type { Step, SubsolverState } from "./seam.js";

/** Steps from `x` on one subproblem, for a domain in which every such step can be taken. */
export function stepOn(domain: DomainState, x: Float64Array, face: Subproblem, subsolver: SubsolverState): Stepper {
  const prepared = subsolver.prepare(face);
  const lifted = face.embedding && new Float64Array(x.length);
  return (regularizer, out) => takeStep(prepared.solve(regularizer), domain, x, face, out, lifted);
}

// Not a closure: every generator function made at run time has its own prototype, which is slow to make and to call.
function* takeStep(
  solving: Task<Step | undefined>,
  domain: DomainState,
  x: Float64Array,
  face: Subproblem,
  out: Float64Array,
  lifted?: Float64Array,
): Task<Step | undefined> {
  const found = yield* solving;
  if (!found) return;
  if (lifted) lift(face, found.step, lifted);
  domain.move(x, lifted ?? found.step, 1, out);
  return lifted ? { ...found, step: lifted } : found;
}

const space: DomainState = {
  separable: true,
  move: (x, step, length, out) => void addScaled(x, length, step, out),
  stationarity: ({ gradient }) => maxNorm(gradient),
  faces: ({ gradient }, model, scale) => [selectSubproblem(gradient, model, { scale })],
  restrict: ({ x, gradient }, model, subsolver, scale) =>
    stepOn(space, x, selectSubproblem(gradient, model, { scale }), subsolver),
};

/** No constraints. */
export const wholeSpace: Domain = { name: "space", start: () => space };
