import { type BoxOptions, box, type Equality, polyhedron } from "@arcopt/bounds";
import type { Constraints } from "@arcopt/constraints";
import { type Domain, type DomainState, wholeSpace } from "@arcopt/core";

export interface ConstraintOptions extends BoxOptions {
  /** Linear equalities `A x = b`. Redundant rows are accepted. */
  equality?: Equality;
  /** Inequalities and nonlinear constraints: one entry, or a list of them. */
  constraints?: Constraints;
}

/** Whether the problem needs the constrained method. With an empty list it takes the same steps as with none. */
export function hasConstraints({ constraints }: ConstraintOptions): boolean {
  return constraints !== undefined && !(Array.isArray(constraints) && constraints.length === 0);
}

/** The same domain, whose report has the members that a result with `constraints` promises. */
function reportingNoRows(domain: Domain): Domain {
  return {
    name: domain.name,
    start(run) {
      const state = domain === wholeSpace ? { ...domain.start(run) } : domain.start(run);
      const own = state.report?.bind(state);
      const report: DomainState["report"] = (point, sign) => {
        const found = own?.(point, sign);
        const none = { bounds: new Float64Array(run.n), equality: new Float64Array(0) };
        const multipliers = Object.assign([], found?.multipliers ?? none);
        return { activeBounds: { lower: [], upper: [] }, ...found, multipliers, violation: 0, activeConstraints: [] };
      };
      return Object.assign(state, { report });
    },
  };
}

/** The domain that the bounds and linear equalities describe, or else the caller's own. */
export function chooseDomain(
  { lower, upper, equality, constraints }: ConstraintOptions,
  own?: Domain,
): Domain | undefined {
  if (lower === undefined && upper === undefined && equality === undefined) {
    return own ?? (constraints === undefined ? undefined : reportingNoRows(wholeSpace));
  }
  if (own !== undefined) throw new TypeError("Give either domain, or lower, upper and equality.");
  const domain = equality === undefined ? box({ lower, upper }) : polyhedron({ lower, upper, equality });
  return constraints === undefined ? domain : reportingNoRows(domain);
}
