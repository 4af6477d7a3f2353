// Constraints on named parameters, which are given as text.
import { describe } from "@arcopt/core";
import { type ParsedConstraint, parseConstraint, type TextConstraint } from "@arcopt/formula";

/** A constraint on the free parameters, under the text that it was given as. */
export type BoundConstraint = TextConstraint & { readonly name: string };

export interface NamedConstraint extends ParsedConstraint {
  readonly text: string;
}

export function readConstraints(given: unknown, names: readonly string[]): NamedConstraint[] {
  return [given ?? []].flat().map((text: unknown) => {
    if (typeof text === "string") return { text, ...parseConstraint(text, { names, description: "a parameter" }) };
    throw new TypeError(`Each of constraints must be text, such as "a + b <= 1", not ${describe(text)}.`);
  });
}

/** A breach of a limit below this fraction of its size, or of 1, is rounding. */
const ROUNDING = 1e-9;

export function isFeasible(constraints: readonly BoundConstraint[], x: Float64Array): boolean {
  const isAbove = (high: number, low: number) =>
    high >= low - ROUNDING * Math.max(1, Math.min(Math.abs(high), Math.abs(low)));
  return constraints.every(({ values, lower, upper }) =>
    values(x).every((value, i) => isAbove(value, lower[i]) && isAbove(upper[i], value)),
  );
}

/** One entry for each row of the constraints, in the order in which the solver's result counts them. */
export function rowsOf(constraints: readonly BoundConstraint[]): { name: string; isEquality: boolean }[] {
  return constraints.flatMap(({ name, lower, upper }) =>
    lower.map((limit, i) => ({ name, isEquality: limit === upper[i] })),
  );
}

/** Takes the constraints' curvature off a Hessian, which gives the curvature of a criterion along a curved limit. */
export function lagrangianHessian(
  hessian: Float64Array,
  constraints: readonly BoundConstraint[],
  x: Float64Array,
  multipliers: { readonly [row: number]: number } = [],
): Float64Array {
  let [row, total] = [0, hessian];
  for (const constraint of constraints) {
    const weights = constraint.lower.map(() => multipliers[row++] ?? 0);
    const curvature = constraint.hessian(x, weights);
    total = total.map((entry, k) => entry - curvature[k]);
  }
  return total;
}
