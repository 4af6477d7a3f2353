// Views of the true Hessian that do not depend on the units of the variables.

import { maxNorm, unitsOf } from "../algebra/vector.js";
import type { Task } from "../evaluation/task.js";
import { lift, type Subproblem, selectSubproblem } from "../model/model.js";
import type { Run } from "../run/parts.js";
import type { Point } from "../run/point.js";
import type { Prepared } from "../step/seam.js";
import type { LocalModel } from "../step/strategy.js";

/** A variable with no curvature is scaled as if it had this share of the largest: one rounding. */
const UNSET = 1e-16;
/** This keeps every scale finite. */
const LEAST_CURVATURE = 1e-290;

/** A face with its diagonal scaled to 1 where that is known, so that one threshold serves every variable. */
export class Equilibrated {
  readonly prepared: Prepared;
  readonly #scaled: Subproblem;

  /** `floor` is added to each entry of the diagonal before scaling. */
  constructor(
    private readonly n: number,
    local: LocalModel,
    private readonly face: Subproblem,
    diagonal?: Float64Array,
    floor = 0,
  ) {
    const unset = UNSET * (diagonal ? maxNorm(diagonal) : 0);
    const scale = diagonal && unitsOf(diagonal, unset, floor + LEAST_CURVATURE);
    this.#scaled = scale
      ? { ...selectSubproblem(face.gradient, face.model, { scale }), rescales: { subproblem: face, scale } }
      : face;
    this.prepared = local.prepare(this.#scaled);
  }

  /** A vector of the scaled face in the whole problem's variables. */
  lift(u: Float64Array): Float64Array {
    if (this.#scaled === this.face) return lifted(this.n, this.face, u);
    return lifted(this.n, this.face, lifted(u.length, this.#scaled, u));
  }
}

/** A vector of a face as a new one of `n` variables. */
export function lifted(n: number, face: Subproblem, u: Float64Array): Float64Array {
  const out = new Float64Array(n);
  lift(face, u, out);
  return out;
}

/** The transpose of `lifted`. Without an embedding it is `v` itself. */
export function reduced({ embedding, model }: Subproblem, v: Float64Array): Float64Array {
  const out = embedding ? new Float64Array(model.n) : v;
  embedding?.reduce(v, out);
  return out;
}

/** The diagonal of a face's model, if it is known and can serve as a scale. */
export function diagonalOf({ model, geometry }: Subproblem): Float64Array | undefined {
  const diagonal = geometry ? undefined : model.diagonal?.();
  return diagonal && maxNorm(diagonal) > 0 ? diagonal : undefined;
}

/** The faces on which a minimum must have no negative curvature, widest first. */
export function* facesOf(
  { domain, scale }: Pick<Run, "domain" | "scale">,
  local: LocalModel,
  point: Point,
): Task<Subproblem[]> {
  return domain.pinned?.(point) ? [] : domain.faces(point, yield* local.model(), scale);
}
