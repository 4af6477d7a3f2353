// Runs the solver from wild starts, and judges its claims by values of `f` alone.
import type { Outcome, Problem } from "./problems.js";

/** A fall of `f` by this share refutes a claim, and a value this near the least one has reached the minimum. */
const SIGNIFICANT = 1e-6;
/** A rise by less than this share may be rounding. */
const ROUNDING = 1e-13;

export interface Trial extends Outcome {
  readonly problem: string;
  readonly way: string;
  readonly x0: number[];
  readonly reached: boolean;
  /** The parameter along which `f` goes down from a point that was called converged. */
  readonly refutedBy?: number;
}

/** Lehmer's generator of numbers in (0, 1), seeded by a name. */
function randomFrom(name: string): () => number {
  let state = [...name].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) % 2147483647, 7);
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** Starts within a factor of ten of the problem's own. A zero is replaced by a number between −1 and 1. */
function wildStarts({ name, starts, lower, upper }: Problem, count: number, seed: string): number[][] {
  const random = randomFrom(name + seed);
  return Array.from({ length: count }, (_, k) =>
    starts[k % starts.length].map((value, j) => {
      const draw = 2 * random() - 1;
      return Math.min(Math.max(value ? value * 10 ** draw : draw, lower?.[j] ?? -Infinity), upper?.[j] ?? Infinity);
    }),
  );
}

/** The first parameter along which `f` goes down without first going up, at a million times its size or less. */
function refutation({ f, rounding, lower, upper }: Problem, x: Float64Array): number | undefined {
  const here = f(x);
  const falls = (j: number, sign: number): boolean => {
    const size = Math.abs(x[j]) || 1;
    const moves = Array.from({ length: 110 }, (_, k) => 1e-9 * 1.37 ** k);
    const towardsZero = sign * x[j] < 0 ? Array.from({ length: 40 }, (_, k) => 1 - 2 ** -(k + 1)) : [];
    for (const move of [...moves, ...towardsZero].sort((a, b) => a - b)) {
      const value = x[j] + sign * move * size;
      if (value < (lower?.[j] ?? -Infinity) || value > (upper?.[j] ?? Infinity)) return false;
      const rise = f(x.with(j, value)) - here;
      if (rise < -SIGNIFICANT * Math.abs(here) - rounding) return true;
      if (!(rise <= ROUNDING * Math.abs(here) + rounding)) return false;
    }
    return false;
  };
  return [...x.keys()].find((j) => falls(j, 1) || falls(j, -1));
}

/** Solves a problem in each of its ways from `count` wild starts, less those at which `f` is not finite. */
export function trialsOf(problem: Problem, count: number, seed = ""): Trial[] {
  const starts = wildStarts(problem, count, seed).filter((x0) => Number.isFinite(problem.f(Float64Array.from(x0))));
  return Object.entries(problem.ways).flatMap(([way, solve]) =>
    starts.map((x0) => {
      const { x, converged, message } = solve(x0);
      const end = Float64Array.from(x);
      const reached = problem.f(end) - problem.least <= SIGNIFICANT * Math.abs(problem.least) + problem.rounding;
      const refutedBy = converged ? refutation(problem, end) : undefined;
      return { problem: problem.name, way, x0, x, converged, message, reached, refutedBy };
    }),
  );
}
