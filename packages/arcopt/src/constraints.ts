import { type BoxOptions, box, type Equality, polyhedron } from "@arcopt/bounds";
import type { Domain } from "@arcopt/core";

export interface ConstraintOptions extends BoxOptions {
  /** Linear equalities `A x = b`. Redundant rows are accepted. */
  equality?: Equality;
}

/** The domain that the constraints describe, or else the caller's own. */
export function chooseDomain({ lower, upper, equality }: ConstraintOptions, domain?: Domain): Domain | undefined {
  if (lower === undefined && upper === undefined && equality === undefined) return domain;
  if (domain !== undefined) throw new TypeError("Give either domain, or lower, upper and equality.");
  return equality === undefined ? box({ lower, upper }) : polyhedron({ lower, upper, equality });
}
