import { formula } from "@arcopt/formula";

/** R's three callbacks of a formula in `x1`, `x2`, …, and the `objfun` that joins them. */
export function problem(text, x0) {
  const objective = formula(text, { variables: x0.map((_, i) => `x${i + 1}`) });
  const call = (member, size) => (x) => {
    const out = new Float64Array(size);
    return objective[member](Float64Array.from(x), out) ?? out;
  };
  const [fn, gr, hess] = [call("f", 0), call("gradient", x0.length), call("hessian", x0.length ** 2)];
  return { x0, fn, gr, hess, objfun: (x) => ({ value: fn(x), gradient: gr(x), hessian: hess(x) }) };
}

export const rosenbrock = problem("(1 - x1)^2 + 100 * (x2 - x1^2)^2", [-1.2, 1]);
export const powell = problem("(x1 + 10*x2)^2 + 5*(x3 - x4)^2 + (x2 - 2*x3)^4 + 10*(x1 - x4)^4", [1, 1, 1, 1]);
export const wood = problem(
  "100*(x2 - x1^2)^2 + (1 - x1)^2 + 90*(x4 - x3^2)^2 + (1 - x3)^2 + 10*(x2 + x4 - 2)^2 + 0.1*(x2 - x4)^2",
  [-3, -1, -3, -1],
);
export const exponentials = problem("exp(x1 + 3*x2 - 0.1) + exp(x1 - 3*x2 - 0.1) + exp(-x1 - 0.1)", [2, 3]);
export const ridge = problem("(x1 - 1)^2 + 1e-4 * sqrt(1 + (x2 - 3000)^2)", [0, 0]);
export const saddle = problem("x1^2 + (x2^2 - 1)^2", [0, 0]);

/** The largest distance between two points in any variable. */
export const distance = (x, y) => Math.max(...x.map((value, i) => Math.abs(value - y[i])));
