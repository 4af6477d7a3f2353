// Which parameters get no standard error, and why.
import { unitVector } from "./freedom.js";
import type { Flag } from "./results.js";
import type { Solution } from "./solution.js";

function isLost({ result, uncertainty }: Solution, j: number): boolean {
  return Number.isNaN(uncertainty?.spread(unitVector(result.x.length, j)));
}

/** The flag of free parameter `j`, if it has one. */
export function flagOf(solution: Solution, j: number): Flag | undefined {
  const { result, freedom } = solution;
  if (freedom.flags[j]) return freedom.flags[j];
  if (result.runaway?.includes(j)) return "infinite";
  return result.undetermined?.includes(j) || isLost(solution, j) ? "not-identifiable" : undefined;
}

/**
 * Whether the solver found out more about the parameter than the derivatives show: that it runs away, or that it is
 * free, as the place of a step is. The covariance then says nothing of any quantity that depends on it.
 */
export function isBeyondDerivatives(solution: Solution, j: number): boolean {
  const flag = flagOf(solution, j);
  return flag === "infinite" || (flag === "not-identifiable" && !isLost(solution, j));
}
