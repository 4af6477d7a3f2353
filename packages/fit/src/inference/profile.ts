// Profile intervals: the values of a parameter at which the best fit of the others is not significantly worse.
import type { Work } from "../evaluation/work.js";
import { isFeasible } from "../parameters/constraints.js";
import { clamp, type Named } from "../parameters/parameters.js";
import { solve } from "../solving/solve.js";
import { findCrossing, type Station } from "./crossing.js";
import { criticalValue } from "./distributions.js";
import { flagOf } from "./flags.js";
import { unitVector } from "./freedom.js";
import type { Intervals } from "./results.js";
import type { Solution } from "./solution.js";

/** Each refit starts close to its answer. One that takes longer than this is following a parameter to infinity. */
const MAX_ITERATIONS = 200;
/** The squared statistic may be this far below zero, as the fit itself stopped a little short of its optimum. */
const SLACK = 1e-2;
/** With no standard error to go by, the first step is this fraction of the estimate. */
const BLIND_STEP = 0.1;

export function* profileIntervals(solution: Solution, level: number): Work<Intervals> {
  const { result, parameters, degrees } = solution;
  const critical = criticalValue(level, degrees);
  if (!result.converged && result.reason !== "runaway") {
    throw new RangeError(`Profile intervals need a fit that has converged. ${result.message}`);
  }
  const intervals: [string, [number, number]][] = [];
  for (const { name, value, isFixed } of parameters.all) {
    const profile = isFixed ? undefined : new Profile(solution, parameters.free.indexOf(name));
    intervals.push([
      name,
      profile ? [yield* profile.end(-1, critical), yield* profile.end(1, critical)] : [value, value],
    ]);
  }
  return Object.fromEntries(intervals);
}

/** The best fit as a function of the value at which one parameter is held. */
class Profile {
  private readonly standardError: number;
  /** How the other estimates move with this one, to first order. */
  private readonly tangent: Float64Array;

  constructor(
    private readonly solution: Solution,
    private readonly j: number,
  ) {
    const { result, uncertainty, variance } = solution;
    const spread = !uncertainty || flagOf(solution, j) ? NaN : uncertainty.spread(unitVector(result.x.length, j));
    this.standardError = Math.sqrt(variance * spread);
    this.tangent = result.x.map((_, k) => (uncertainty && spread > 0 ? uncertainty.inverse(j, k) / spread : 0));
  }

  /** The end of the interval on one side, which is −1 or 1. */
  *end(side: number, critical: number): Work<number> {
    const { result, parameters, dispersion, rounding } = this.solution;
    const estimate = result.x[this.j];
    const bound = (side < 0 ? parameters.lower : parameters.upper)[this.j];
    if (Number.isNaN(critical * dispersion)) return NaN;
    const room = side * (bound - estimate);
    // Where the data fit exactly, a profile is all rounding, and so narrow that the model is linear across it.
    if (room === 0 || SLACK * dispersion <= 2 * rounding) {
      const reach = Number.isNaN(this.standardError) ? Infinity : critical * this.standardError;
      return reach >= room ? bound : estimate + side * reach;
    }
    const distance = yield* findCrossing<Float64Array>({
      origin: result.x,
      target: critical,
      firstStep: (critical * this.standardError) / 2 || BLIND_STEP * (Math.abs(estimate) || 1),
      room,
      visit: (at, inner, other) => this.refit(at === room ? bound : estimate + side * at, inner, other),
    });
    return distance === room ? bound : estimate + side * distance;
  }

  /** Fits the others with the parameter held at `value`. The height is the signed root of the test statistic. */
  private *refit(value: number, inner: Station<Float64Array>, other?: Station<Float64Array>) {
    const { result, parameters, criterionOf, dispersion, linalg } = this.solution;
    const name = parameters.free[this.j];
    const held = parameters.startingAt(yield* this.guess(value, inner.state, other?.state), [name]);
    const criterion = criterionOf(held);
    const { x, f, status } =
      held.free.length > 0
        ? yield* solve(criterion, { linalg, maxIterations: MAX_ITERATIONS })
        : {
            x: held.start,
            f: yield* criterion.f(held.start),
            status: isFeasible(held.constraints, held.start) ? "converged" : "infeasible",
          };
    const named = held.named(x);
    const square = status === "infeasible" ? NaN : (2 * (f - result.f)) / dispersion;
    if (square < -SLACK) throw betterFit(named);
    return {
      height: Number.isNaN(square) ? Infinity : Math.sqrt(Math.max(0, square)),
      state: Float64Array.from(parameters.free, (free) => named[free]),
    };
  }

  /** Continues the path of the estimates to `value`, or leaves the others where they were if that fits better. */
  private *guess(value: number, from: Float64Array, other?: Float64Array): Work<Float64Array> {
    const { j, tangent } = this;
    const { parameters, criterionOf } = this.solution;
    const slopes = other ? from.map((entry, k) => (other[k] - entry) / (other[j] - from[j]) || 0) : tangent;
    const moved = from.map((entry, k) =>
      clamp(entry + slopes[k] * (value - from[j]), { lower: parameters.lower[k], upper: parameters.upper[k] }),
    );
    const [onward, still] = [moved.with(j, value), from.with(j, value)];
    const criterion = criterionOf(parameters);
    const [ahead, behind] = [yield* criterion.f(onward), yield* criterion.f(still)];
    return ahead < behind || Number.isNaN(behind) ? onward : still;
  }
}

function betterFit(named: Named): RangeError {
  return new RangeError(
    `The profile found a better fit, so the estimates are only a local optimum. Fit again from ${JSON.stringify(named)}.`,
  );
}
