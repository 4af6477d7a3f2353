import { Binding } from "./binding.js";
import type { Formula } from "./evaluation/table.js";
import { namesIn } from "./expression.js";
import type { Node } from "./graph/graph.js";
import type { Fail } from "./language/error.js";
import { Names, type Scope } from "./language/names.js";
import { type Step, stepsOf } from "./language/steps.js";
import { readSides, type Sign } from "./language/syntax.js";

/** An entry of the option `constraints`, with exact derivatives: `lower[i] ≤ values(x)[i] ≤ upper[i]`. */
export interface TextConstraint {
  values(x: ArrayLike<number>): Float64Array;
  /** Flat by rows, with a row for each value. */
  jacobian(x: ArrayLike<number>): Float64Array;
  /** The sum of the values' Hessians, each times its weight. Flat by rows. */
  hessian(x: ArrayLike<number>, weights: ArrayLike<number>): Float64Array;
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

/** A constraint whose names are not yet tied to the entries of `x`. */
export interface ParsedConstraint {
  /** The names that it uses, in order of appearance. */
  readonly names: readonly string[];
  /**
   * Makes each name a variable, or gives it a value.
   * @throws FormulaError if the limits contradict each other
   */
  bind(variables: readonly string[], values?: ReadonlyMap<string, number>): TextConstraint;
}

interface Row {
  readonly node: Node;
  lower: number;
  upper: number;
}

/**
 * Reads a constraint such as `x * y >= 0.25`, `a == b` or `0 <= a + b <= 1`. A side that is constant becomes a limit of
 * the other side. If both sides vary, the left less the right is compared with 0.
 * @throws FormulaError
 */
export function parseConstraint(text: string, scope?: Scope): ParsedConstraint {
  const { sides, signs, fail } = readSides(text, "constraint");
  const whole = { start: 0, end: text.length };
  if (signs.length === 0) fail('A constraint needs "<=", ">=" or "==", as in "x + y <= 1"', whole);
  const unequal = signs.find(({ sign }) => sign === "!=");
  if (unequal) fail('A constraint cannot use "!="; use "<=", ">=" or "=="', unequal);
  const resolver = new Names(scope, false, fail);
  const steps = sides.map((side) => stepsOf(side, resolver, fail));
  const names = namesIn(steps.flat());
  if (names.length === 0) fail("This constraint names no variable", whole);
  return {
    names,
    bind(variables, values = new Map()) {
      const binding = new Binding(variables, values, 1);
      const rows = rowsOf(binding, steps, signs, fail);
      return {
        ...stacked(
          rows.map(({ node }) => binding.formulaOf(node)),
          variables.length,
        ),
        lower: rows.map(({ lower }) => lower),
        upper: rows.map(({ upper }) => upper),
      };
    },
  };
}

function rowsOf(binding: Binding, steps: readonly Step[][], signs: readonly Sign[], fail: Fail): Row[] {
  const sides = steps.map((side) => binding.nodeOf(side));
  const rows: Row[] = [];
  for (const [k, where] of signs.entries()) {
    const isSwapped = sides[k].kind === "constant" && sides[k + 1].kind !== "constant";
    const [left, right] = isSwapped ? [sides[k + 1], sides[k]] : [sides[k], sides[k + 1]];
    const node = right.kind === "constant" ? left : binding.graph.apply("subtract", left, right);
    const limit = right.kind === "constant" ? right.value : 0;
    if (Number.isNaN(limit)) fail("One side of this comparison is NaN", where);
    // The two halves of `0 <= a + b <= 1` limit the same value, and make one row.
    if (rows.at(-1)?.node !== node) rows.push({ node, lower: -Infinity, upper: Infinity });
    const row = rows[rows.length - 1];
    const isUpperLimit = where.sign.startsWith("<") !== isSwapped;
    if (where.sign === "==" || isUpperLimit) row.upper = Math.min(row.upper, limit);
    if (where.sign === "==" || !isUpperLimit) row.lower = Math.max(row.lower, limit);
    if (row.lower > row.upper) fail(`No value is at least ${row.lower} and at most ${row.upper}`, where);
  }
  return rows;
}

function stacked(rows: readonly Formula[], n: number): Omit<TextConstraint, "lower" | "upper"> {
  return {
    values: (x) => Float64Array.from(rows, (row) => row.f(x)),
    jacobian(x) {
      const jacobian = new Float64Array(rows.length * n);
      for (const [i, row] of rows.entries()) row.gradient(x, jacobian.subarray(i * n, (i + 1) * n));
      return jacobian;
    },
    hessian(x, weights) {
      const sum = new Float64Array(n * n);
      for (const [i, row] of rows.entries()) {
        if (weights[i] === 0) continue;
        const hessian = row.hessian(x);
        for (let k = 0; k < sum.length; k++) sum[k] += weights[i] * hessian[k];
      }
      return sum;
    },
  };
}
