// What the CUTEst judge calls. With FACTOR set, f is multiplied by it and no tolerance is given.
import { minimize, type Objective, type Options, type Result } from "arcopt";

type Problem = Objective & Pick<Options, "lower" | "upper" | "equality"> & { x0: Float64Array };

function multiplied(problem: Objective, factor: number): Objective {
  const times = (values: unknown): Float64Array => (values as Float64Array).map((value) => factor * value);
  return {
    f: (x) => factor * problem.f(x),
    gradient: (x, out) => times(problem.gradient?.(x, out)),
    hessian: problem.hessian && ((x, out) => times(problem.hessian?.(x, out))),
    hessianProduct: problem.hessianProduct && ((x, v, out) => times(problem.hessianProduct?.(x, v, out))),
  };
}

export default function adapter(problem: Problem): Result {
  const { lower, upper, equality } = problem;
  const constraints = { lower, upper, equality };
  if (process.env.FACTOR) return minimize(multiplied(problem, Number(process.env.FACTOR)), problem.x0, constraints);
  return minimize(problem, problem.x0, { ...constraints, gradientTolerance: 1e-5, maxIterations: 10_000 });
}
