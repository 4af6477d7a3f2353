// What the judge of constrained problems calls. Every option is left at its default.
import { type FunctionConstraint, minimize, type Objective, type Options, type Result } from "arcopt";

type Problem = Objective & Pick<Options, "lower" | "upper"> & { x0: Float64Array; constraints: FunctionConstraint };

export default function adapter(problem: Problem): Result {
  const { x0, lower, upper, constraints } = problem;
  return minimize(problem, x0, { lower, upper, constraints });
}
